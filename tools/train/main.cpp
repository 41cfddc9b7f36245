// SPDX-License-Identifier: LGPL-2.1-or-later
// Trains the contour network and the priors of the region models. See docs/training.md.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include "network_trainer.h"
#include "observations.h"
#include "table_files.h"

namespace segdepth::train {
namespace {

constexpr const char* kUsage =
    "usage: train FROM_DIR OUT_DIR plain|guided EPOCHS CLIP... [--check CLIP...]\n"
    "Encodes each CLIP at several QPs with the tables of FROM_DIR, or \"zeros\", and writes new tables to OUT_DIR.\n"
    "Clips after --check are left out of the training and only measured. docs/training.md describes the files.";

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
    if (arguments.size() < 5 || (arguments[2] != "plain" && arguments[2] != "guided")) throw std::runtime_error(kUsage);
    const bool guided = arguments[2] == "guided";
    const std::string network_path = arguments[1] + "/" + arguments[2] + "_network.inc";
    const std::string priors_path = arguments[1] + "/region_priors.inc";
    refuse_existing(network_path);
    if (!guided) refuse_existing(priors_path);
    const TableSet earlier(arguments[0]);
    Observations training;
    Observations checking;
    Observations* observations = &training;
    int variant = 0;
    for (const std::string& path : std::span(arguments).subspan(4)) {
        if (path == "--check") {
            observations = &checking;
            continue;
        }
        for (int qp = 34 + variant++ % 5; qp < 59; qp += 5) {
            observe(path, earlier.tables(), guided, qp, qp / 5 % 4, qp % 3 == 0 ? Preset::slow : Preset::medium,
                    *observations);
        }
    }
    if (training.moves.empty()) throw std::runtime_error("the training clips have no contours");
    const std::vector<int> weights = train_network(training.moves, guided, std::stoi(arguments[3]));
    for (const Observations* set : {&training, &checking}) {
        if (set->moves.empty()) continue;
        std::printf("%s: %zu moves at %.4f bits\n", set == &training ? "trained" : "left out", set->moves.size(),
                    mean_bits(weights, set->moves));
    }
    write_table(network_path, weights, kContourFirstUnits);
    if (!guided) write_table(priors_path, priors_of(training.tallies), 20);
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
