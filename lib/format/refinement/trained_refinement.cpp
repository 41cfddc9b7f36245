// SPDX-License-Identifier: LGPL-2.1-or-later
#include <bit>
#include <cstdint>

#include "format/refinement/refinement_filter.h"

namespace segdepth {

const RefinementNetworks& trained_refinement() {
    static const RefinementNetworks networks = [] {
        constexpr std::size_t kCount = sizeof(RefinementNetworks) / sizeof(float);
        static constexpr std::array<std::int16_t, kCount> kTable{
#include "format/tables/v2/refinement.inc"
        };
        std::array<float, kCount> flat{};
        for (std::size_t i = 0; i < kCount; ++i) flat[i] = static_cast<float>(kTable[i]) / kRefinementWeightUnit;
        return std::bit_cast<RefinementNetworks>(flat);
    }();
    return networks;
}

}  // namespace segdepth
