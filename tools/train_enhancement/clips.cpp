// SPDX-License-Identifier: LGPL-2.1-or-later
#include "clips.h"

#include <algorithm>
#include <fstream>
#include <stdexcept>
#include <string>

#include "encoder/control/picture_encoder.h"

namespace segdepth::training {
namespace {

std::vector<std::filesystem::path> clip_paths(const std::filesystem::path& folder) {
    std::vector<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        if (entry.path().extension() == ".pgm") paths.push_back(entry.path());
    }
    std::ranges::sort(paths);
    if (paths.empty()) throw std::runtime_error(folder.string() + " holds no .pgm file");
    return paths;
}

Clip read_clip(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    Clip clip;
    std::string magic;
    for (int width = 0, height = 0, most = 0; file >> magic >> width >> height >> most && file.ignore();) {
        DepthPlane& picture = clip.emplace_back(width, height);
        std::generate_n(picture.data(), picture.area(), [&] { return static_cast<Sample>(file.get()); });
    }
    if (clip.empty()) throw std::runtime_error(path.string() + " holds no picture");
    return clip;
}

}  // namespace

std::vector<Clip> read_clips(const std::filesystem::path& folder) {
    std::vector<Clip> clips;
    for (const auto& path : clip_paths(folder)) clips.push_back(read_clip(path));
    return clips;
}

int qp_for(int number) { return 28 + number * 7 % 26; }

DepthPlane code_as_regions(DepthView source, int number) {
    PictureFormat format;
    format.width = source.width;
    format.height = source.height;
    format.version = 1;  // which has no enhancement
    PictureSettings settings;
    settings.preset = number % 4 == 3 ? Preset::slow : Preset::medium;
    settings.max_error = -1;
    ThreadPool pool(1);
    PictureEncoder encoder(format, settings, pool);
    PictureInput input;
    input.depth = source;
    input.qp = qp_for(number);
    DepthPlane coded(source.width, source.height);
    copy(encoder.encode(input).base_picture, coded.view());
    return coded;
}

std::vector<CodedExample> code_examples(const std::filesystem::path& folder) {
    std::vector<CodedExample> examples;
    ThreadPool pool(1);
    int number = 0;
    for (std::filesystem::path path : clip_paths(folder)) {
        const Clip clip = read_clip(path);
        std::ifstream colour_file(path.replace_extension(".yuv"), std::ios::binary);
        PictureFormat format;
        format.width = clip[0].width();
        format.height = clip[0].height();
        PictureSettings settings;
        settings.max_error = -1;
        PictureEncoder encoder(format, settings, pool);
        PictureInput input;
        input.qp = 34 + number++ * 7 % 22;
        for (std::size_t frame = 0; frame < clip.size(); ++frame) {
            CodedExample example{clip[frame], clip[frame], {}, input.qp};
            for (Plane<std::uint8_t>& plane : example.colour.planes) {
                plane.resize(format.width, format.height);
                colour_file.read(reinterpret_cast<char*>(plane.data()), static_cast<std::streamsize>(plane.area()));
            }
            if (!colour_file) throw std::runtime_error(path.string() + " is missing or too short");
            input.depth = clip[frame].view();
            input.key = frame == 0;
            copy(encoder.encode(input).base_picture, example.coded.view());
            if (frame % 2 == 0) examples.push_back(std::move(example));
        }
    }
    return examples;
}

void write_table(const std::filesystem::path& path, const char* comment, std::span<const int> values) {
    constexpr std::size_t kInLine = 16;
    std::ofstream file(path);
    file << "// " << comment << "\n";
    for (std::size_t i = 0; i < values.size(); ++i)
        file << values[i] << (i % kInLine == kInLine - 1 || i + 1 == values.size() ? ",\n" : ", ");
    if (!file.flush()) throw std::runtime_error("cannot write " + path.string());
}

}  // namespace segdepth::training
