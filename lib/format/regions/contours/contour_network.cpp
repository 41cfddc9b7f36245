// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_network.h"

#include "base/portable_math.h"

namespace segdepth {
namespace {

constexpr std::array<std::int16_t, kPlainWeightCount> kPlainWeights{
#include "format/tables/v1/plain_network.inc"
};
constexpr std::array<std::int16_t, kGuidedWeightCount> kGuidedWeights{
#include "format/tables/v1/guided_network.inc"
};

}  // namespace

const ContourWeights& contour_weights(bool guided) {
    if (guided) {
        static const ContourWeights weights(kGuidedWeights);
        return weights;
    }
    static const ContourWeights weights(kPlainWeights);
    return weights;
}

constinit const std::array<std::uint16_t, 2 * kLogitLimit + 1> kLogistic = [] {
    std::array<std::uint16_t, 2 * kLogitLimit + 1> table{};
    for (int i = -kLogitLimit; i <= kLogitLimit; ++i) {
        table[i + kLogitLimit] = static_cast<std::uint16_t>(65536 / (1 + portable_exp2(-1.5 * i / 32)));
    }
    return table;
}();

}  // namespace segdepth
