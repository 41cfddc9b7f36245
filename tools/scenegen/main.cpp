// SPDX-License-Identifier: LGPL-2.1-or-later
// Generates colour and depth clips for the demo, the tests and the benchmark. See --help.
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>
#include <string>

#include "files.h"
#include "sensor.h"

namespace scenegen {
namespace {

void write_view(const Settings& settings, const Camera& camera, int view) {
    const std::string suffix = std::to_string(view);
    for (int frame = 0; frame < settings.frames; ++frame) {
        const Shot shot = shoot(settings, camera, frame);
        const std::string three_digits = std::to_string(1000 + frame).substr(1);
        write_depth_png(settings.folder / ("depth" + suffix) / (three_digits + ".png"),
                        measure_depth(settings, shot, view, frame), settings.millimetres ? 16 : 8);
        write_y4m_frame(settings.folder / ("color" + suffix + ".y4m"), shot.colour, frame);
    }
}

void generate(const Settings& settings) {
    // Frames left from a longer clip would be read as part of this one.
    if (std::filesystem::exists(settings.folder) && !std::filesystem::is_empty(settings.folder)) {
        throw std::invalid_argument(settings.folder.string() + " is not empty; name a new folder");
    }
    const std::vector<Camera> rig = make_rig(settings);
    for (int view = 0; view < settings.views; ++view) write_view(settings, rig[view], view);
    if (settings.photos) {
        for (const Camera& camera : {rig[0], rig[1], rig.back()}) {
            write_colour_png(settings.folder / ("photo-" + camera.name + ".png"), shoot(settings, camera, 0).colour);
        }
    }
    write_descriptions(settings, rig);
}

}  // namespace
}  // namespace scenegen

int main(int argc, char** argv) {
    try {
        scenegen::generate(scenegen::parse_command_line(argc, argv));
    } catch (const std::exception& error) {
        std::fprintf(stderr, "scenegen: %s\n", error.what());
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
