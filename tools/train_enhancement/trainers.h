// SPDX-License-Identifier: LGPL-2.1-or-later
// Each gives the numbers of one table, in the table's order.
#pragma once

#include "clips.h"

namespace segdepth::training {

std::vector<int> train_restoration(std::span<const Clip> clips);
// Goes on from the odds that the library has, with the restoration that it has.
std::vector<int> train_atom_odds(std::span<const Clip> clips);
std::vector<int> train_refinement(std::vector<CodedExample> pictures);

}  // namespace segdepth::training
