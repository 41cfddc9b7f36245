// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder of the method "hierarchy".
#pragma once

#include <optional>

#include "encoder/papers/shared/parameters.h"
#include "format/papers/shared/layer.h"

namespace segdepth::methods {

class HierarchyEncoder {
public:
    HierarchyEncoder(Parameters& parameters, int views);

    MethodLayer operator()(const Guidance& guidance, const Original& original) const;

    // What is left open follows the QP.
    struct HierarchySettings {
        std::optional<int> colour_regions;
        std::optional<int> depth_regions;
        double contour_bits = 0;
        double plane_bits = 0;
        int ransac_iterations = 0;
        std::optional<double> ransac_tolerance;
        std::optional<int> angle_bits;
        std::optional<int> distance_bits;
        int reference_view = 0;
    };

private:
    HierarchySettings settings_;
};

}  // namespace segdepth::methods
