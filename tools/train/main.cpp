// SPDX-License-Identifier: LGPL-2.1-or-later
// Trains the contour network and the priors of the region models. See docs/training.md.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "network_trainer.h"
#include "observations.h"

namespace segdepth::train {
namespace {

constexpr const char* kUsage =
    "usage: train OUT_DIR plain|guided EPOCHS CLIP... [--check CLIP...]\n"
    "Encodes each CLIP at several QPs with the tables built in, and writes new tables to OUT_DIR.\n"
    "Clips after --check are left out of the training and only measured. docs/training.md describes the files.";

void write_table(const std::string& path, const std::vector<int>& values, std::size_t per_line) {
    std::ofstream out(path);
    out << "// Written by tools/train. These numbers are part of the format.\n";
    for (std::size_t i = 0; i < values.size(); ++i)
        out << values[i] << ((i + 1) % per_line == 0 || i + 1 == values.size() ? ",\n" : ", ");
    if (!out) throw std::runtime_error("cannot write " + path);
}

// A prior counts for no more than 16 observations, so that an unlike picture soon overrules it.
std::vector<int> priors_of(const std::vector<Tally>& tallies) {
    std::vector<int> priors;
    for (const Tally& tally : tallies) {
        priors.push_back(std::clamp(static_cast<int>(std::lround(256 * (tally.ones + 1) / (tally.seen + 2))), 2, 254));
        priors.push_back(static_cast<int>(std::min(tally.seen / 16, 16.0)));
    }
    return priors;
}

void run(const std::vector<std::string>& arguments) {
    if (arguments.size() < 4 || (arguments[1] != "plain" && arguments[1] != "guided")) throw std::runtime_error(kUsage);
    const bool guided = arguments[1] == "guided";
    Observations training;
    Observations checking;
    Observations* observations = &training;
    int variant = 0;
    for (const std::string& path : std::span(arguments).subspan(3)) {
        if (path == "--check") {
            observations = &checking;
            continue;
        }
        for (int qp = 34 + variant++ % 5; qp < 59; qp += 5) {
            observe(path, guided, qp, qp / 5 % 4, qp % 3 == 0 ? Preset::slow : Preset::medium, *observations);
        }
    }
    if (training.moves.empty()) throw std::runtime_error("the training clips have no contours");
    const std::vector<int> weights = train_network(training.moves, guided, std::stoi(arguments[2]));
    for (const Observations* set : {&training, &checking}) {
        if (set->moves.empty()) continue;
        std::printf("%s: %zu moves at %.4f bits\n", set == &training ? "trained" : "left out", set->moves.size(),
                    mean_bits(weights, set->moves));
    }
    write_table(arguments[0] + "/" + arguments[1] + "_network.inc", weights, kContourFirstUnits);
    if (!guided) write_table(arguments[0] + "/region_priors.inc", priors_of(training.tallies), 20);
}

}  // namespace
}  // namespace segdepth::train

int main(int argc, char** argv) {
    try {
        segdepth::train::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
    return 0;
}
