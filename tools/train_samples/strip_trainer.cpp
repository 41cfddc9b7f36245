// SPDX-License-Identifier: LGPL-2.1-or-later
#include "strip_trainer.h"

#include <algorithm>

#include "encoder/samples/shortcut_search.h"
#include "encoder/samples/table_search.h"
#include "format/samples/wavefront/strip_network_coder.h"
#include "sensor_simulator.h"

namespace segdepth::training {
namespace {

using namespace samples;  // NOLINT(*-using-namespace)

constexpr int kDistributionClips = 4000;
constexpr int kWarmingClips = kDistributionClips / 3;  // which the mean leaves out
constexpr int kNetworkClips = 2000;                    // with more, the network is slower to learn real depth
constexpr Distribution kUntrained = {0, 1024, 5120, 24576, 28672, 29696, 30208, 31232};

using Shares = std::array<double, strip_symbol::kCount>;

// Calls code(picture, context, table) for each picture of a simulated clip, as a lossless encoder would.
template <class Code>
void code_clip(int clip, int width, int height, const Code& code) {
    const Tolerance lossless({});
    ValueTable table;
    DepthView previous;
    for (const DepthPlane& picture : simulate_clip(clip, width, height)) {
        const SampleContext context{16, 0, previous, 2};
        const ValueTable values = used_values(picture.view(), context);
        change_table(choose_table_change(picture.view(), values, context, lossless, table, previous.empty()), table);
        code(picture.view(), context, table);
        previous = picture.view();
    }
}

PackedDistribution packed(const Shares& shares) {
    const double most = std::ranges::max(shares);
    PackedDistribution rarities = 0;
    for (int symbol = 0; symbol < strip_symbol::kCount; ++symbol) {
        const double weight = shares[symbol] / most * kWeightsByRarity[0];
        const auto* const nearest =
            std::ranges::min_element(kWeightsByRarity, {}, [&](int other) { return other / weight + weight / other; });
        rarities |= static_cast<PackedDistribution>(nearest - kWeightsByRarity.data()) << (4 * symbol);
    }
    return rarities;
}

}  // namespace

std::vector<std::int16_t> random_weights(int count) {
    std::vector<std::int16_t> weights(count);
    std::uint32_t state = 1;
    for (std::int16_t& weight : weights) {
        state = state * 1664525 + 1013904223;
        weight = static_cast<std::int16_t>(static_cast<int>(state >> 16) % 101 - 50);
    }
    return weights;
}

// They learn as they code, so each result is a distribution's mean over many simulated clips.
std::vector<PackedDistribution> train_strip_distributions() {
    WavefrontModels models;
    Distributions& distributions = models.distributions.emplace_back();
    std::fill_n(distributions.starts.begin(), kStripContexts, kUntrained);
    std::vector<Shares> sums(kStripContexts);
    for (int clip = 0; clip < kDistributionClips; ++clip) {
        code_clip(clip, 96, 48, [&](DepthView picture, const SampleContext& context, const ValueTable& table) {
            Bytes bytes;
            write_wavefront(picture, allowed_ranks(table, table, 0, context.invalid),
                            {.thinning = 0, .temporal = !context.previous.empty()}, context, table, models, bytes, {});
        });
        for (int context = 0; context < kStripContexts && clip >= kWarmingClips; ++context) {
            const Distribution& starts = distributions.starts[context];
            for (int symbol = 0; symbol < strip_symbol::kCount; ++symbol)
                sums[context][symbol] += start_of(starts, symbol + 1) - start_of(starts, symbol);
        }
    }
    std::vector<PackedDistribution> table(kStripContexts);
    std::ranges::transform(sums, table.begin(), packed);
    return table;
}

std::vector<std::int16_t> train_strip_network() {
    StripNetworkModels models;
    StripNetwork& network = models.network.emplace_back(random_weights(StripNetwork::kWeightCount));
    RangeWriter writer;
    for (int clip = 0; clip < kNetworkClips; ++clip) {
        network.scale_learning_rate(static_cast<float>(kNetworkClips - clip) / kNetworkClips);
        code_clip(clip, 96, 48, [&](DepthView depth, const SampleContext& context, const ValueTable& table) {
            const std::vector<Sample> rank_of = nearest_ranks(table);
            if (probe_texture(depth, rank_of, context.invalid) == Texture::grainy) return;
            RankPicture picture;
            picture.ranks = to_ranks(depth, rank_of, context.invalid);
            picture.holes = find_holes(depth, context.invalid);
            picture.top = static_cast<int>(table.size()) - 1;
            add_previous(context, rank_of, picture);
            code_with_strip_network(writer, models, 5, picture);
        });
    }
    return network.weights();
}

}  // namespace segdepth::training
