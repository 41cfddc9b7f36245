// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder of the method "merge".
#pragma once

#include <optional>

#include "encoder/papers/shared/parameters.h"
#include "format/papers/shared/layer.h"

namespace segdepth::methods {

class MergeEncoder {
public:
    explicit MergeEncoder(Parameters& parameters);

    MethodLayer operator()(const Guidance& guidance, const Original& original) const;

    // Where merging stops. With neither, rate and distortion decide.
    struct Stop {
        std::optional<double> contrast;
        std::optional<int> regions;
    };
    struct MergeSettings {
        Stop initial;
        Stop final;
        int contrast_radius = 0;
        int order = 0;
        std::optional<int> coefficient_bits;
    };

private:
    MergeSettings settings_;
};

}  // namespace segdepth::methods
