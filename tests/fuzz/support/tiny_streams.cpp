// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes seeds for the packet and stream targets: tiny streams in every mode and method. A fuzzer's speed goes with the
// size of the pictures, and seeds from today's encoder never lag behind the format.
#include <filesystem>
#include <fstream>
#include <iostream>

#include "support/encoder_trial.h"

namespace {

constexpr int kStreams = 200;
constexpr int kMostSide = 20;  // beyond one 16x16 block

}  // namespace

int main(int argc, char** argv) try {
    using namespace segdepth::test;
    if (argc != 3) throw std::invalid_argument("usage: tiny_streams CAMERA_FILE FOLDER");
    const std::filesystem::path folder = argv[2];
    std::filesystem::create_directories(folder);
    for (int seed = 0; seed < kStreams; ++seed) {
        Chooser choose({}, seed);
        EncoderTrial trial(choose, {.most_side = kMostSide, .camera_file = argv[1]});
        trial.run();
        std::ofstream file(folder / std::to_string(seed), std::ios::binary);
        file.exceptions(std::ios::failbit | std::ios::badbit);
        file.write(reinterpret_cast<const char*>(trial.records().data()), std::ssize(trial.records()));
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
