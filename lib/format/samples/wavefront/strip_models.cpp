// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/strip_models.h"

namespace segdepth::samples {
namespace {

constexpr std::array<PackedDistribution, kStripContexts> kTrainedDistributions = {
#include "format/tables/v2/strip_distributions.inc"
};

Distribution unpacked(PackedDistribution packed) {
    std::array<int, strip_symbol::kCount + 1> sums{};
    for (int i = 0; i < strip_symbol::kCount; ++i) sums[i + 1] = sums[i] + kWeightsByRarity[packed >> (4 * i) & 15];
    const int scale = ((kProbabilityScale - strip_symbol::kCount) << 12) / sums.back();
    Distribution starts{};
    for (int i = 1; i < strip_symbol::kCount; ++i) starts[i] = static_cast<std::int16_t>(i + (sums[i] * scale >> 12));
    return starts;
}

}  // namespace

const Distributions& first_distributions() {
    static const Distributions kFirst = [] {
        Distributions all;
        for (int context = 0; context < kStripContexts; ++context)
            all.starts[context] = unpacked(kTrainedDistributions[context]);
        return all;
    }();
    return kFirst;
}

}  // namespace segdepth::samples
