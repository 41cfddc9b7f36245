// SPDX-License-Identifier: LGPL-2.1-or-later
// The definition of each kernel of the strip network.
#include <cmath>
#include <cstdlib>

#include "format/samples/wavefront/strip_network_kernels.h"

namespace segdepth::samples {
namespace {

int within(int difference, int limit) { return std::clamp(wrapped(difference), -limit, limit); }
int saturated(int value) { return std::clamp(value, -32768, 32767); }
// `b` counts 32768ths.
int scaled(int a, int b) { return (a * b + 16384) >> 15; }

// Nearly linear about 0, and level from `limit` on, at twice kInputUnit.
int pressed(int difference, int limit, int up = 1) {
    const int share = up * within(difference, limit) * (32767 / limit);
    return scaled(share, 16383 - (std::abs(share) >> 2));
}

// The surroundings of one strip's sample.
struct Around {
    const Surroundings& strips;
    int k;

    [[nodiscard]] int trace(Trace trace, Offset at) const { return wrapped(strips.at(trace, at)[k]); }
    [[nodiscard]] int rank(Offset at) const { return strips.at(kRankTrace, at)[k]; }
    [[nodiscard]] int plane() const { return rank({-1, 0}) + rank({0, -1}) - rank({-1, -1}); }

    // The plane, kept from overshooting at a step.
    [[nodiscard]] int prediction(int top) const {
        const int north = rank({0, -1});
        const int west = wrapped(rank({-1, 0}) - north);
        const int north_east = wrapped(rank({1, -1}) - north);
        const int slack =
            std::min(std::abs(wrapped(rank({-1, 0}) - rank({-2, 0}))), std::abs(wrapped(north - rank({0, -2}))));
        const int reach = saturated(slack + (slack > 1 ? 1 : 0));
        const int rise = std::clamp(wrapped(plane() - north), std::min({west, north_east, 0}) - reach,
                                    std::max({west, north_east, 0}) + reach);
        const int predicted = static_cast<Sample>(north + rise);
        return predicted <= top ? predicted : north;
    }

    // How far the recent pictures lie above this one, nearby.
    [[nodiscard]] int drift() const {
        if (strips.means[0] == nullptr) return 0;
        const auto half_lead = [&](Offset at) {
            return wrapped(strips.mean(at)[k] - (rank(at) << kMeanFraction)) >> 1;
        };
        return half_lead({-1, 0}) + half_lead({0, -1});
    }
    [[nodiscard]] int mean(Offset at, int predicted) const {
        return strips.means[0] == nullptr ? 0 : strips.mean(at)[k] - (predicted << kMeanFraction) - drift();
    }
};

void describe_strip(const Around& around, int predicted, Description& description) {
    const int k = around.k;
    int balance = (within(around.mean({0, 0}, predicted), 16) + 4) >> 3;
    for (int i = 0; i < kMirroringRanks; ++i) balance += within(around.rank(kNearRanks[i]) - predicted, 1);
    const int up = balance < 0 ? -1 : 1;
    description.ups[k] = static_cast<Sample>(up);

    int count = 0;
    const auto add = [&](int input) {
        description.inputs[count / 2][k][count % 2] = static_cast<std::int16_t>(input);
        ++count;
    };
    bool calm = true;
    int context = 0;
    for (int i = 0; i < int{kNearRanks.size()}; ++i) {
        const int difference = around.rank(kNearRanks[i]) - predicted;
        if (i < kRankInputs) add(pressed(difference, kRankReach, up));
        if (i < kCalmRanks) {
            calm = calm && difference == 0;
        } else {
            context = 2 * context + (difference == 0 ? 1 : 0);
        }
    }
    int activity = 0;
    for (const TraceInput input : kTraceInputs) {
        add(up * around.trace(input.trace, input.at));
        if (input.trace == kTwistTrace) activity += std::abs(around.trace(input.trace, input.at)) >> 3;
    }
    int change = 0;
    for (int i = 0; i < int{kMeanInputs.size()}; ++i) {
        add(pressed(around.mean(kMeanInputs[i], predicted), kMeanReach, up));
        if (i < kCalmMeans) change = std::max(change, std::abs(within(around.mean(kMeanInputs[i], predicted), 12)));
    }
    add(pressed(around.drift(), kMeanReach, up));
    add(pressed(around.plane() - predicted, kRankReach, up));
    add(activity);
    add((around.trace(kHoleTrace, {-1, 0}) | around.trace(kHoleTrace, {0, -1}) | around.trace(kHoleTrace, {-1, -1})) &
        kInputUnit);
    add(up * kInputUnit / 2);
    add(kInputUnit);
    description.calm_contexts[k] = static_cast<Sample>(4 * context + change / 4);
    if (calm) description.calm |= 1U << k;
}

void describe(const Surroundings& strips, Sample top, Description& description) {
    description.holes = description.calm = 0;
    for_each_strip(strips.inside, [&](int k) {
        const Around around{strips, k};
        const Sample hole = (*strips.holes)[k];
        const int rank = hole != 0 ? around.rank({0, -1}) : around.prediction(top);
        (*strips.rows[0])[kHoleTrace][k] = hole;
        (*strips.rows[0])[kRankTrace][k] = static_cast<Sample>(rank);
        if (hole != 0) {
            description.holes |= 1U << k;
        } else {
            describe_strip(around, rank, description);
        }
    });
}

void trace(const Surroundings& strips) {
    for (int k = 0; k < kStrips; ++k) {
        const Around around{strips, k};
        const auto set = [&](Trace trace, int value) {
            (*strips.rows[0])[trace][k] = static_cast<Sample>(has_strip(strips.inside, k) ? value : 0);
        };
        const auto phase = [&](Offset at) { return around.trace(kPhaseTrace, at); };
        const int rank = around.rank({0, 0});
        const int twist = wrapped(rank - around.plane());
        set(kTwistTrace, pressed(twist, kRankReach));
        set(kAcrossTrace, pressed(rank - 2 * around.rank({-1, 0}) + around.rank({-2, 0}), kRankReach));
        set(kDownTrace, pressed(rank - 2 * around.rank({0, -1}) + around.rank({0, -2}), kRankReach));
        const int carried =
            scaled(phase({-1, 0}) + phase({0, -1}), kPhaseKept) - scaled(phase({-1, -1}), kPhaseKeptTwice);
        set(kPhaseTrace, within(carried + (std::abs(twist) <= 2 ? twist * kInputUnit : 0), 2 * kInputUnit));
        set(kRankTrace, rank);
        set(kHoleTrace, around.trace(kHoleTrace, {0, 0}));
    }
}

std::int32_t dot(const QuestionWeights& weights, const Units& units) {
    std::int32_t sum = 0;
    for (int u = 0; u < kStripUnits; ++u) sum += weights.whole[u] * units[u];
    return sum;
}

void forward(const StripLayer& layer, const QuestionWeights* questions, const Description& description,
             StripMask strips, Activations& activations) {
    for_each_strip(strips, [&](int k) {
        for (int u = 0; u < kStripUnits; ++u) {
            std::int32_t sum = 0;
            for (int i = 0; i < kStripInputs; ++i)
                sum += description.inputs[i / 2][k][i % 2] * layer.weights.whole[layer_index(i, u)];
            activations.units[k][u] = static_cast<std::int16_t>(std::clamp(sum >> kUnitShift, 0, kUnitLimit));
        }
        for (int i = 0; i < kFirstQuestions; ++i) activations.sums[k][i] = dot(questions[i], activations.units[k]);
    });
}

void backward(QuestionWeights& weights, const Units& units, float error, float step, float* gradients) {
    for (int u = 0; u < kStripUnits; ++u) {
        gradients[u] += units[u] > 0 ? error * weights.exact[u] : 0;
        weights.move(u, step * static_cast<float>(units[u]));
    }
}

void update(StripLayer& layer, const StripBatch& batch, float rate) {
    for (int i = 0; i < kStripInputs; ++i) {
        for (int u = 0; u < kStripUnits; ++u) {
            int sum = 0;
            for (int n = 0; n < kStripBatch; ++n)
                sum = saturated(sum + scaled(batch.inputs[i / 2][n][i % 2], batch.gradients[n][u][i % 2]));
            const auto gradient = static_cast<float>(sum);
            float& mean_square = layer.mean_squares[layer_index(i, u)];
            mean_square += (gradient * gradient + kLeastSquare - mean_square) * kSquareRate;
            layer.weights.move(layer_index(i, u), gradient * rate / std::sqrt(mean_square));
        }
    }
}

}  // namespace

const StripNetworkKernels kPlainStripNetworkKernels = {
    .describe = describe, .trace = trace, .forward = forward, .dot = dot, .backward = backward, .update = update};

}  // namespace segdepth::samples
