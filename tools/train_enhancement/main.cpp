// SPDX-License-Identifier: LGPL-2.1-or-later
// Trains the tables of format 2's enhancement and refinement; docs/training.md has the steps.
#include <iostream>
#include <string_view>

#include "trainers.h"

int main(int argc, char** argv) {
    using namespace segdepth::training;
    const std::string_view table = argc == 4 ? argv[1] : "";
    if (table != "restoration" && table != "atom_odds" && table != "refinement") {
        std::cerr << "usage: train_enhancement restoration|atom_odds|refinement CLIP_FOLDER NEW_FILE\n";
        return 2;
    }
    try {
        if (std::filesystem::exists(argv[3]))
            throw std::runtime_error(std::string(argv[3]) + " exists; name a new file");
        write_table(argv[3], "Written by tools/train_enhancement; see docs/training.md.",
                    table == "restoration" ? train_restoration(read_clips(argv[2]))
                    : table == "atom_odds" ? train_atom_odds(read_clips(argv[2]))
                                           : train_refinement(code_examples(argv[2])));
    } catch (const std::exception& error) {
        std::cerr << "train_enhancement: " << error.what() << '\n';
        return 1;
    }
    return 0;
}
