// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_network.h"

#include <map>
#include <mutex>
#include <stdexcept>

#include "base/portable_math.h"

namespace segdepth {
namespace {

void interleave_pairs(std::span<const std::int16_t> weights, std::size_t units, std::int16_t* paired) {
    for (std::size_t i = 0; i < weights.size(); ++i)
        paired[i / (2 * units) * (2 * units) + i % units * 2 + i / units % 2] = weights[i];
}

}  // namespace

ContourWeights::ContourWeights(std::span<const std::int16_t> trained) : table(trained) {
    for (int row = 0; row < kContourRows; ++row)
        std::copy_n(&table[row * kContourFirstUnits], kContourFirstUnits, rows[row].data());
    for (int quartet = 0; quartet < 8; ++quartet) {
        for (int moves = 0; moves < 256; ++moves) {
            Row sum{};
            for (int i = 0; i < 4; ++i) {
                const Row& row = rows[(quartet * 4 + i) * 4 + (moves >> 2 * i & 3)];
                for (int unit = 0; unit < kContourFirstUnits; ++unit) sum[unit] += row[unit];
            }
            quartets[quartet][moves] = sum;
        }
    }
    interleave_pairs(table.subspan(kContourSecondWeights, second.size()), kContourSecondUnits, second.data());
    interleave_pairs(table.subspan(kPlainWeightCount), kContourFirstUnits, colour.data());
    for (int unit = 0; unit < kContourSecondUnits; ++unit)
        second_biases[unit] = table[kContourSecondBiases + unit] * (1 << kContourWeightBits);
}

ArrangedNetwork::ArrangedNetwork(std::span<const std::int16_t> trained) : weights(trained) {
    // Every case occurs among straight runs of these lengths that follow a stair.
    for (const std::uint32_t run : {kStraightRun, 48, 64}) {
        for (std::uint32_t earlier = 0; earlier <= run + 4; ++earlier) {
            const std::uint32_t runs = earlier << 16 | 1 << 8 | run;
            for (const Trail& trail :
                 {Trail{0, 0, runs, kStraightRun}, Trail{0x5555555555555555, ~0U, runs, kStraightRun}})
                straight_logits[straight_case(trail)] = contour_kernels().predict_move(weights, trail, {}).logits;
        }
    }
}

// Arranging a table takes as long as coding a small picture, so each is arranged once, when it is first needed.
const ArrangedNetwork& arranged_network(const RegionTables& tables, bool guided) {
    static std::mutex mutex;
    static std::map<const std::int16_t*, ArrangedNetwork> arranged;
    const std::span<const std::int16_t> table = guided ? tables.guided_network : tables.plain_network;
    if (std::ssize(table) != (guided ? kGuidedWeightCount : kPlainWeightCount)) {
        throw std::invalid_argument("a table does not have the size of the contour network");
    }
    const std::scoped_lock lock(mutex);
    return arranged.try_emplace(table.data(), table).first->second;
}

constinit const std::array<std::uint16_t, 2 * kLogitLimit + 1> kLogistic = [] {
    std::array<std::uint16_t, 2 * kLogitLimit + 1> table{};
    for (int i = -kLogitLimit; i <= kLogitLimit; ++i) {
        table[i + kLogitLimit] = static_cast<std::uint16_t>(65536 / (1 + portable_exp2(-1.5 * i / 32)));
    }
    return table;
}();

}  // namespace segdepth
