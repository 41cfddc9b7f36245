// SPDX-License-Identifier: LGPL-2.1-or-later
#include "settings.h"

#include <getopt.h>

#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace scenegen {
namespace {

constexpr const char* kUsage = R"(usage: scenegen [OPTION]... FOLDER

Ray-casts a room of moving, textured objects into FOLDER: depthN/000.png ... and colorN.y4m for each view N,
cameras.json (MPEG MIV) and clip.json. Equal options give equal samples on every machine.

  --size WxH       picture size (640x480)
  --frames N       pictures, 30 a second (1)
  --views N        cameras v0, v1, ... from left to right (1)
  --baseline M     metres between cameras (0.1)
  --arc            cameras converge on the scene, with unequal focal lengths; the default rig is rectified
  --objects N      objects in the room (12)
  --seed N         another room (1)
  --motion S       speed of the objects; 0 holds them still (1)
  --pan S          speed of the cameras (0)
  --millimetres    16-bit distance; the default is 8-bit inverse depth from 10 m to 2 m
  --noise MM       stereo-sensor noise of this deviation at 1 m, growing with the square of the distance (0)
  --holes          no reading (0) in shadows, at grazing angles and on dark patches
  --smooth         soft, slightly warped depth, as monocular estimators give
  --photos         also photo-v0.png, photo-v1.png and, from the camera "middle" between them, photo-middle.png
)";

constexpr option kOptions[] = {
    {"size", 1, nullptr, 's'},        {"frames", 1, nullptr, 'f'}, {"views", 1, nullptr, 'v'},
    {"baseline", 1, nullptr, 'b'},    {"arc", 0, nullptr, 'a'},    {"objects", 1, nullptr, 'o'},
    {"seed", 1, nullptr, 'r'},        {"motion", 1, nullptr, 'm'}, {"pan", 1, nullptr, 'p'},
    {"millimetres", 0, nullptr, 'M'}, {"noise", 1, nullptr, 'n'},  {"holes", 0, nullptr, 'H'},
    {"smooth", 0, nullptr, 'S'},      {"photos", 0, nullptr, 'P'}, {"help", 0, nullptr, 'h'},
    {nullptr, 0, nullptr, 0}};

template <class T>
T number(std::string_view text, const char* what, T low, T high) {
    T value{};
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error == std::errc() && end == text.end() && value >= low && value <= high) return value;
    std::ostringstream message;
    message << what << " must be a number from " << low << " to " << high << ", not '" << text << "'";
    throw std::invalid_argument(message.str());
}

void parse_size(std::string_view text, Settings& settings) {
    const std::size_t cross = text.find('x');
    if (cross == std::string_view::npos) throw std::invalid_argument("--size needs the form 640x480");
    settings.width = number(text.substr(0, cross), "the width", 1, 8192);
    settings.height = number(text.substr(cross + 1), "the height", 1, 8192);
}

void apply(int key, const char* value, Settings& settings) {
    // clang-format off
    switch (key) {
        case 's': parse_size(value, settings); break;
        case 'f': settings.frames = number(value, "--frames", 1, 1000); break;
        case 'v': settings.views = number(value, "--views", 1, 16); break;
        case 'b': settings.baseline = number(value, "--baseline", 0.001, 0.2); break;
        case 'o': settings.objects = number(value, "--objects", 0, 200); break;
        case 'r': settings.seed = number(value, "--seed", 0, 1000000); break;
        case 'm': settings.motion = number(value, "--motion", 0.0, 100.0); break;
        case 'p': settings.pan = number(value, "--pan", 0.0, 100.0); break;
        case 'n': settings.noise = number(value, "--noise", 0.0, 20.0); break;
        case 'a': settings.arc = true; break;
        case 'M': settings.millimetres = true; break;
        case 'H': settings.holes = true; break;
        case 'S': settings.smooth = true; break;
        case 'P': settings.photos = true; break;
        case 'h': std::fputs(kUsage, stdout); std::exit(EXIT_SUCCESS);
        default: throw std::invalid_argument("--help lists the options");
    }
    // clang-format on
}

}  // namespace

Settings parse_command_line(int count, char** arguments) {
    Settings settings;
    for (int key = 0; (key = getopt_long(count, arguments, "h", kOptions, nullptr)) != -1;) {
        apply(key, optarg, settings);
    }
    if (optind != count - 1) throw std::invalid_argument("name one output folder; --help lists the options");
    if (settings.photos && settings.views < 2) throw std::invalid_argument("--photos needs --views 2 or more");
    settings.folder = arguments[optind];
    return settings;
}

}  // namespace scenegen
