// SPDX-License-Identifier: LGPL-2.1-or-later
#include <bit>
#include <cstdint>

#include "format/predict/restoration.h"

namespace segdepth {

const RestorationWeights& RestorationWeights::trained(EdgeKind edges) {
    using Networks = std::array<RestorationWeights, kEdgeKinds>;
    static const Networks networks = [] {
        constexpr std::size_t kCount = sizeof(Networks) / sizeof(float);
        static constexpr std::array<std::int16_t, kCount> kTable{
#include "format/tables/v2/restoration.inc"
        };
        std::array<float, kCount> flat{};
        for (std::size_t i = 0; i < kCount; ++i) flat[i] = static_cast<float>(kTable[i]) / kTrainedWeightUnit;
        return std::bit_cast<Networks>(flat);
    }();
    return networks[static_cast<int>(edges)];
}

}  // namespace segdepth
