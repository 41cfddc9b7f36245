// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes a sample with the library alone, and prints a checksum of each picture as FFmpeg's framecrc does: the base
// picture as stream 0, then each finished view. It is small enough to build with every compiler, and its linking
// shows that decoding needs none of the encoder.
//
// usage: decode RECORDS [COLOUR]...
#include <zlib.h>

#include <cfenv>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>
#include <vector>

#include "segdepth/segdepth.h"

namespace {

using Bytes = std::vector<std::uint8_t>;

void check(SegdepthStatus status) {
    if (status != SEGDEPTH_OK) throw std::runtime_error(segdepth_last_error());
}

bool read(std::istream& file, Bytes& bytes, std::size_t size) {
    bytes.resize(size);
    return file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(size)).good();
}

// See records.py.
bool read_record(std::istream& file, Bytes& bytes) {
    return read(file, bytes, 4) && read(file, bytes, bytes[0] | bytes[1] << 8 | bytes[2] << 16 | bytes[3] << 24);
}

// Reads the samples' colour files, and no others: Y4M of even size in 4:2:0 or grey, and one 8-bit picture as PPM.
class ColourReader {
public:
    explicit ColourReader(const char* path) : file_(path, std::ios::binary) {
        std::string header;
        std::getline(file_, header);
        image_.bit_depth = header.find(" C420p10") != std::string::npos ? 10 : 8;
        if (header == "P6" && file_ >> image_.width >> image_.height) {
            image_.model = SEGDEPTH_MODEL_RGB;
            file_.ignore();
        } else if (std::sscanf(header.c_str(), "YUV4MPEG2 W%d H%d", &image_.width, &image_.height) != 2) {
            throw std::runtime_error(std::string(path) + " is neither a Y4M nor a PPM file");
        } else if (header.find(" Cmono") == std::string::npos) {
            image_.model = SEGDEPTH_MODEL_YUV;
            image_.chroma_shift_x = image_.chroma_shift_y = 1;
        }
    }

    SegdepthImage next() {
        const bool rgb = image_.model == SEGDEPTH_MODEL_RGB;
        const bool yuv = image_.model == SEGDEPTH_MODEL_YUV;
        const int step = rgb ? 3 : (image_.bit_depth + 7) / 8;
        const int row = image_.width * step;
        const int size = row * image_.height;
        std::string marker;  // FRAME, or PPM's largest sample
        if (!std::getline(file_, marker) || !read(file_, samples_, yuv ? size * 3 / 2 : size)) {
            throw std::runtime_error("the colour ends early");
        }
        for (int i = 0; i < (rgb ? 3 : 1); ++i) image_.components[i] = {&samples_[i], row, step};
        if (yuv) {
            image_.components[1] = {&samples_[size], row / 2, step};
            image_.components[2] = {&samples_[size * 5 / 4], row / 2, step};
        }
        return image_;
    }

private:
    std::ifstream file_;
    Bytes samples_;
    SegdepthImage image_{};
};

struct DepthBuffer {
    Bytes bytes;
    SegdepthImage image{};

    DepthBuffer(const SegdepthInfo& info, int views) {
        image.width = info.width;
        image.height = info.height * views;
        image.is_float = info.float_bits > 0;
        image.bit_depth = image.is_float ? 32 : info.bit_depth;
        const int step = (image.bit_depth + 7) / 8;
        bytes.resize(static_cast<std::size_t>(image.width) * image.height * step);
        image.components[0] = {bytes.data(), image.width * step, step};
    }

    void print(int stream) const { std::printf("%d 0x%08lx\n", stream, adler32_z(0, bytes.data(), bytes.size())); }
};

void decode(std::ifstream records, std::vector<ColourReader> readers) {
    Bytes record;
    if (!read_record(records, record)) throw std::runtime_error("cannot read the stream header");
    SegdepthInfo info;
    SegdepthDecoder* decoder = nullptr;
    SegdepthFinisher* finisher = nullptr;
    check(segdepth_read_header({record.data(), record.size()}, &info));
    check(segdepth_decoder_open(&decoder, {record.data(), record.size()}, 1));
    check(segdepth_finisher_open(&finisher, 1));
    if (!readers.empty() && std::ssize(readers) != info.views) throw std::runtime_error("each view needs its colour");
    const DepthBuffer base(info, info.views);
    const DepthBuffer finished(info, 1);

    while (read_record(records, record)) {
        SegdepthPicture picture;
        check(segdepth_decode(decoder, {record.data(), record.size()}, &picture));
        check(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &base.image));
        base.print(0);
        if (readers.empty()) continue;

        std::vector<SegdepthImage> colour(readers.size());
        for (int view = 0; view < info.views; ++view) colour[view] = readers[view].next();
        const SegdepthUnfinished unfinished{base.image, info.views, picture.layer, colour.data(), {}, {}};
        check(segdepth_finish(finisher, &unfinished));
        for (int view = 0; view < info.views; ++view) {
            check(segdepth_finisher_draw(finisher, view, SEGDEPTH_DRAW_DEPTH, &finished.image));
            finished.print(1 + view);
        }
    }
    segdepth_finisher_close(finisher);
    segdepth_decoder_close(decoder);
}

}  // namespace

int main(int argc, char** argv) {
    std::fesetround(FE_TOWARDZERO);  // which the library must not let change a sample
    try {
        if (argc < 2) throw std::runtime_error("usage: decode RECORDS [COLOUR]...");
        decode(std::ifstream(argv[1], std::ios::binary), {argv + 2, argv + argc});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "decode: %s\n", error.what());
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
