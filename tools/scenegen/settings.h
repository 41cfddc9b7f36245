// SPDX-License-Identifier: LGPL-2.1-or-later
// What to generate, as given on the command line.
#pragma once

#include <filesystem>

namespace scenegen {

// The range of inverse depth, in metres. The room and its objects are placed to lie within it.
constexpr double kNear = 2;
constexpr double kFar = 10;
constexpr int kFramesPerSecond = 30;

struct Settings {
    std::filesystem::path folder;
    int width = 640;
    int height = 480;
    int frames = 1;
    int views = 1;
    int objects = 12;
    int seed = 1;
    double baseline = 0.1;
    double motion = 1;
    double pan = 0;
    double noise = 0;
    bool arc = false;
    bool millimetres = false;
    bool holes = false;
    bool smooth = false;
    bool photos = false;
};

// Throws std::invalid_argument with the cause. Prints the usage and exits for --help.
Settings parse_command_line(int count, char** arguments);

}  // namespace scenegen
