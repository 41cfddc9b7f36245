// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cstdint>

#include "format/predict/restoration.h"

namespace segdepth {
namespace {

constexpr std::size_t kNumbersOfNetwork = (kRestorationInputs + 1) * kRestorationFirst +
                                          (kRestorationFirst + 1) * kRestorationSecond +
                                          (kRestorationSecond + 1) * kCellPixels;

// The table has a layer's weights by input, and then its biases.
template <int kInputs, int kUnits>
void read_layer(const std::int16_t*& table, RestorationLayer<kInputs, kUnits>& layer) {
    for (int input = 0; input < kInputs; ++input) {
        for (int unit = 0; unit < kUnits; ++unit) layer.weights[layer.index(input, unit)] = *table++;
    }
    for (std::int32_t& bias : layer.biases) bias = *table++ * (1 << kInputBits);
}

}  // namespace

const RestorationWeights& trained_restoration(EdgeKind edges) {
    static const auto networks = [] {
        static constexpr std::array<std::int16_t, kEdgeKinds * kNumbersOfNetwork> kTable{
#include "format/tables/v2/restoration.inc"
        };
        std::array<RestorationWeights, kEdgeKinds> all{};
        const std::int16_t* table = kTable.data();
        for (RestorationWeights& network : all) {
            read_layer(table, network.first);
            read_layer(table, network.second);
            read_layer(table, network.last);
        }
        return all;
    }();
    return networks[static_cast<int>(edges)];
}

}  // namespace segdepth
