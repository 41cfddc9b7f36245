// SPDX-License-Identifier: LGPL-2.1-or-later
// Trains what the wavefront coders start from (format 7.14.2 and 7.15.3).
#pragma once

#include <vector>

#include "format/samples/wavefront/strip_models.h"

namespace segdepth::training {

// The same on every machine.
std::vector<std::int16_t> random_weights(int count);

std::vector<samples::PackedDistribution> train_strip_distributions();
std::vector<std::int16_t> train_strip_network();

}  // namespace segdepth::training
