// SPDX-License-Identifier: LGPL-2.1-or-later
#include "image/colour_image.h"

#include <algorithm>
#include <array>
#include <vector>

#include "base/error.h"
#include "image/image.h"
#include "image/map_row.h"

namespace segdepth {
namespace {

// Gives each row of an image as 8-bit luma and chroma, all three of the image's width.
class RowConverter {
public:
    explicit RowConverter(const SegdepthImage& image) : image_(image), samples_(image.width) {}

    void convert(int y, const std::array<std::uint8_t*, 3>& out) {
        const bool yuv = image_.model == SEGDEPTH_MODEL_YUV;
        read(0, y, 0, out[0]);
        for (int component = 1; component < component_count(image_); ++component) {
            read(component, yuv ? y >> image_.chroma_shift_y : y, yuv ? image_.chroma_shift_x : 0, out[component]);
        }
        if (image_.model == SEGDEPTH_MODEL_GREY) {
            std::fill_n(out[1], image_.width, 128);
            std::fill_n(out[2], image_.width, 128);
        } else if (!yuv) {
            if (image_.model == SEGDEPTH_MODEL_PALETTE) look_up(out);
            rgb_to_yuv(out);
        }
    }

private:
    void read(int component, int y, int stretch, std::uint8_t* out) {
        read_row(image_, component, y, samples_.data());
        const int drop = image_.bit_depth - 8;
        const int width = image_.width;
        const std::uint16_t* samples = samples_.data();
        int done = 0;
        if (stretch == 0) {
            map_row<std::uint16_t, std::uint8_t>(samples, 2, out, 1, width,
                                                 [drop](int sample) { return sample >> drop; });
            done = width;
        } else if (stretch == 1) {  // two equal bytes at a time
            map_row<std::uint16_t, std::uint16_t>(samples, 2, out, 2, width / 2,
                                                  [drop](int sample) { return (sample >> drop & 255) * 0x101; });
            done = width / 2 * 2;
        }
        for (int x = done; x < width; ++x) out[x] = samples[x >> stretch] >> drop;
    }

    void look_up(const std::array<std::uint8_t*, 3>& rows) const {
        for (int x = 0; x < image_.width; ++x) {
            const std::uint32_t colour = image_.palette[rows[0][x]];
            for (int component = 0; component < 3; ++component) rows[component][x] = colour >> (16 - 8 * component);
        }
    }

    void rgb_to_yuv(const std::array<std::uint8_t*, 3>& rows) const {
        for (int x = 0; x < image_.width; ++x) {
            const int red = rows[0][x];
            const int green = rows[1][x];
            const int blue = rows[2][x];
            rows[0][x] = (77 * red + 150 * green + 29 * blue + 128) >> 8;
            rows[1][x] = (128 * blue - 43 * red - 85 * green + 32895) >> 8;
            rows[2][x] = (128 * red - 107 * green - 21 * blue + 32895) >> 8;
        }
    }

    const SegdepthImage& image_;
    std::vector<std::uint16_t> samples_;
};

// The source positions that one target position averages; never empty.
struct Span {
    int begin;
    int end;

    Span(std::int64_t index, int source_size, int target_size)
        : begin(static_cast<int>(index * source_size / target_size)),
          end(std::max(begin + 1, static_cast<int>((index + 1) * source_size / target_size))) {}
};

void resample(const SegdepthImage& image, ColourPicture& picture) {
    const int width = picture.luma().width();
    const int height = picture.luma().height();
    std::vector<Span> columns;
    columns.reserve(width);
    for (int x = 0; x < width; ++x) columns.emplace_back(x, image.width, width);

    RowConverter converter(image);
    Plane<std::uint8_t> source(image.width, 3);
    Plane<std::uint32_t> column_sums;
    for (int y = 0; y < height; ++y) {
        const Span rows(y, image.height, height);
        column_sums.assign(image.width, 3, 0);
        for (int source_y = rows.begin; source_y < rows.end; ++source_y) {
            converter.convert(source_y, {source.row(0), source.row(1), source.row(2)});
            for (std::size_t i = 0; i < source.area(); ++i) column_sums[i] += source[i];
        }
        for (int component = 0; component < 3; ++component) {
            for (int x = 0; x < width; ++x) {
                std::uint64_t sum = 0;
                for (int i = columns[x].begin; i < columns[x].end; ++i) sum += column_sums(i, component);
                const auto count =
                    static_cast<std::uint64_t>(columns[x].end - columns[x].begin) * (rows.end - rows.begin);
                picture.planes[component](x, y) = (sum + count / 2) / count;
            }
        }
    }
}

}  // namespace

void import_colour(const SegdepthImage& image, int width, int height, ColourPicture& picture) {
    check_image(image);
    if (image.is_float) throw Error(Fault::invalid_argument, "colour must have integer samples of 8 to 16 bits");
    for (auto& plane : picture.planes) plane.resize(width, height);
    if (image.width != width || image.height != height) {
        resample(image, picture);
        return;
    }
    RowConverter converter(image);
    auto& [luma, blue, red] = picture.planes;
    for (int y = 0; y < height; ++y) converter.convert(y, {luma.row(y), blue.row(y), red.row(y)});
}

}  // namespace segdepth
