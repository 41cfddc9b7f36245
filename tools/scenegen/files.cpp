// SPDX-License-Identifier: LGPL-2.1-or-later
#include "files.h"

#include <zlib.h>

#include <fstream>
#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace scenegen {
namespace {

void write_file(const std::filesystem::path& path, const std::string& bytes, std::ios::openmode mode = std::ios::out) {
    std::filesystem::create_directories(path.parent_path());
    std::ofstream file(path, mode | std::ios::binary);
    if (!(file << bytes << std::flush)) throw std::runtime_error("cannot write " + path.string());
}

char to_byte(double value) { return static_cast<char>(static_cast<int>(std::clamp(value + 0.5, 0.0, 255.0))); }

std::string big_endian(std::size_t value, int bytes = 4) {
    std::string text;
    while (bytes-- > 0) text += static_cast<char>(value >> 8 * bytes);
    return text;
}

std::string png_chunk(const char* type, const std::string& body) {
    const std::string checked = type + body;
    const uLong crc = crc32_z(0, reinterpret_cast<const Bytef*>(checked.data()), checked.size());
    return big_endian(body.size()) + checked + big_endian(crc);
}

enum class PngColour : char { grey = 0, rgb = 2 };

template <class T, class PixelBytes>
void write_png(const std::filesystem::path& path, const Plane<T>& picture, int bits, PngColour colour,
               PixelBytes pixel_bytes) {
    std::string rows;
    for (int y = 0; y < picture.height(); ++y) {
        rows += '\0';  // no row filter
        for (int x = 0; x < picture.width(); ++x) rows += pixel_bytes(picture(x, y));
    }
    uLongf size = compressBound(rows.size());
    std::string deflated(size, '\0');
    if (compress2(reinterpret_cast<Bytef*>(deflated.data()), &size, reinterpret_cast<const Bytef*>(rows.data()),
                  rows.size(), Z_BEST_SPEED) != Z_OK) {
        throw std::runtime_error("out of memory");
    }
    deflated.resize(size);
    const std::string header = big_endian(picture.width()) + big_endian(picture.height()) +
                               std::string{static_cast<char>(bits), static_cast<char>(colour), 0, 0, 0};
    write_file(path,
               "\x89PNG\r\n\x1a\n" + png_chunk("IHDR", header) + png_chunk("IDAT", deflated) + png_chunk("IEND", ""));
}

std::string describe_cameras(const Settings& settings, const std::vector<Camera>& rig) {
    std::ostringstream json;
    json << std::setprecision(12) << std::boolalpha << R"({"Version": "2.0", "Content_name": "scenegen", "Fps": )"
         << kFramesPerSecond << R"(, "Frames_number": )" << settings.frames << ", \"lengthsInMeters\": true,\n"
         << R"( "sourceCameraNames": [)";
    for (int view = 0; view < settings.views; ++view) json << (view > 0 ? ", " : "") << std::quoted(rig[view].name);
    json << "],\n \"cameras\": [";
    for (const Camera& camera : rig) {
        json << (&camera == rig.data() ? "\n" : ",\n") << R"(  {"Name": )" << std::quoted(camera.name)
             << R"(, "Position": [)" << camera.position.x << ", " << camera.position.y << ", " << camera.position.z
             << R"(], "Rotation": [)" << camera.yaw << ", " << camera.pitch << ", 0],\n"
             << R"(   "Resolution": [)" << settings.width << ", " << settings.height
             << R"(], "Projection": "Perspective", "Focal": [)" << camera.focal << ", " << camera.focal
             << R"(], "Principle_point": [)" << settings.width / 2.0 << ", " << settings.height / 2.0 << "],\n"
             << R"(   "Depth_range": [)" << kNear << ", " << kFar << R"(], "BitDepthColor": 8, "BitDepthDepth": )"
             << (settings.millimetres ? 16 : 8) << R"(, "HasInvalidDepth": )" << settings.holes << "}";
    }
    json << "\n]}\n";
    return json.str();
}

const char* group_of(const Settings& settings) {
    if (settings.millimetres) return "sensor";
    if (settings.views > 1) return settings.views == 2 && settings.frames == 1 ? "pair" : "multiview";
    return settings.frames > 1 ? "video" : "still";
}

std::string describe_clip(const Settings& settings) {
    std::ostringstream json;
    json << R"({"group": ")" << group_of(settings) << R"(", "width": )" << settings.width << R"(, "height": )"
         << settings.height << R"(, "frames": )" << settings.frames << R"(, "views": )" << settings.views
         << (settings.millimetres ? R"(, "bits": 16, "units_per_mm": 1)" : R"(, "bits": 8)")
         << ", \"cameras\": \"cameras.json\"}\n";
    return json.str();
}

}  // namespace

void write_depth_png(const std::filesystem::path& path, const segdepth::DepthPlane& depth, int bits) {
    write_png(path, depth, bits, PngColour::grey, [&](segdepth::Sample value) { return big_endian(value, bits / 8); });
}

void write_colour_png(const std::filesystem::path& path, const Plane<Vec>& colour) {
    write_png(path, colour, 8, PngColour::rgb, [](Vec rgb) {
        return std::string{to_byte(255 * rgb.x), to_byte(255 * rgb.y), to_byte(255 * rgb.z)};
    });
}

void write_y4m_frame(const std::filesystem::path& path, const Plane<Vec>& colour, int frame) {
    if (frame == 0) {
        write_file(path, "YUV4MPEG2 W" + std::to_string(colour.width()) + " H" + std::to_string(colour.height()) +
                             " F" + std::to_string(kFramesPerSecond) + ":1 Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n");
    }
    std::string bytes = "FRAME\n";
    for (std::size_t i = 0; i < colour.area(); ++i) bytes += to_byte(16 + dot(colour[i], {65.481, 128.553, 24.966}));
    const auto view = colour.view();
    for (const Vec weights : {Vec{-37.797, -74.203, 112}, Vec{112, -93.786, -18.214}}) {
        for (int y = 0; y < view.height; y += 2) {
            for (int x = 0; x < view.width; x += 2) {
                const Vec sum =
                    view(x, y) + view.clamped(x + 1, y) + view.clamped(x, y + 1) + view.clamped(x + 1, y + 1);
                bytes += to_byte(128 + dot(sum, weights) / 4);
            }
        }
    }
    write_file(path, bytes, std::ios::app);
}

void write_descriptions(const Settings& settings, const std::vector<Camera>& rig) {
    write_file(settings.folder / "cameras.json", describe_cameras(settings, rig));
    write_file(settings.folder / "clip.json", describe_clip(settings));
}

}  // namespace scenegen
