// SPDX-License-Identifier: LGPL-2.1-or-later
// What each preset means to the sample encoder.
#pragma once

#include <array>

#include "base/preset.h"
#include "format/samples/pyramid/pyramid_models.h"

namespace segdepth::samples {

struct SamplePreset {
    ModelSize models;
    bool always_network;      // even where it gains next to nothing
    bool always_try_pyramid;  // even at rates where the raster coder nearly always wins
    bool tries_on_bands;      // under a bound alone, raster and pyramid are compared on an eighth of the slice
    int smoothing_rounds;     // of smooth_ranks()
    int pyramid_calm;         // PyramidHeader::calm: more puts more nodes into runs, which are quick but crude
};

inline const SamplePreset& sample_preset(Preset preset) {
    static constexpr std::array<SamplePreset, 3> kPresets = {{
        // fast
        {.models = ModelSize::counters,
         .always_network = false,
         .always_try_pyramid = false,
         .tries_on_bands = true,
         .smoothing_rounds = 1,
         .pyramid_calm = 8},
        // medium
        {.models = ModelSize::small,
         .always_network = false,
         .always_try_pyramid = true,
         .tries_on_bands = false,
         .smoothing_rounds = 2,
         .pyramid_calm = 8},
        // slow
        {.models = ModelSize::large,
         .always_network = true,
         .always_try_pyramid = true,
         .tries_on_bands = false,
         .smoothing_rounds = 3,
         .pyramid_calm = 4},
    }};
    return kPresets.at(static_cast<std::size_t>(preset));
}

}  // namespace segdepth::samples
