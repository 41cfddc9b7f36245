// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/strip_network_coder.h"

#include <bit>

#include "format/samples/wavefront/strip_rows.h"

namespace segdepth::samples {
namespace {

// A calm sample that is more likely than this to differ is worth the network's time.
constexpr Probability kCalmEnough = 1536;
constexpr int kLeastPatience = 1 << 14;

template <class Combine>
void update_mean(PaddedPlane<Sample>& mean, const RankPlane& ranks, Combine combine) {
    const int width = mean.width();
    for (int y = 0; y < mean.height(); ++y) {
        Sample* const means = mean.row(y);
        const Sample* const row = ranks.row(y);
        for (int x = 0; x < width; ++x) means[x] = static_cast<Sample>(combine(means[x], row[x] << kMeanFraction));
    }
}

void recall(PaddedPlane<Sample>& mean, const RankPlane& previous) {
    if (previous.empty()) {
        mean = {};
        return;
    }
    if (mean.width() != previous.width() || mean.height() != previous.height()) {
        mean = PaddedPlane<Sample>(previous.width(), previous.height());
    }
    update_mean(mean, previous, [](int lag, int last) { return lag + last; });
    mean.extend();
}

// A large change is motion, and starts the mean afresh.
void remember(PaddedPlane<Sample>& mean, const RankPlane& ranks) {
    update_mean(mean, ranks, [](int old, int now) {
        const auto lag = static_cast<std::int16_t>(old - now);
        return lag > -30 && lag < 30 ? static_cast<std::int16_t>(3 * lag) / 4 : 0;
    });
}

template <class Coder>
class NetworkWavefront {
public:
    NetworkWavefront(Coder& coder, StripNetworkModels& models, int patience, const RankPicture& picture)
        : coder_(coder),
          models_(models),
          network_(models.network.front()),
          patience_(kLeastPatience << patience),
          picture_(picture),
          strips_(picture.ranks.width(), picture.ranks.height()),
          coded_(picture.ranks.width(), picture.ranks.height()),
          holes_(strips_),
          traces_(kRows * (strips_.strip_width() + 2 * kStripMargin)),
          means_(kRows * (strips_.strip_width() + 2 + kTile)) {}

    RankPlane code() {
        if (!models_.mean.empty()) {
            gather_means(-1);
            gather_means(0);
        }
        for (int step = 0; step < strips_.steps(); ++step) code_step(step);
        return std::move(coded_);
    }

private:
    static constexpr int kRows = 3;

    [[nodiscard]] TraceColumn* traces_of(int step) {
        return &traces_[(step + kRows) % kRows * (traces_.size() / kRows) + kStripMargin];
    }
    [[nodiscard]] StripValues* means_of(int step) {
        return &means_[(step + kRows) % kRows * (means_.size() / kRows) + 1];
    }

    void gather_means(int step) {
        const PaddedPlane<Sample>& mean = models_.mean;
        const auto row_of = [&](int y) { return mean.row(std::clamp(y, -1, mean.height())) - 1; };
        wavefront_kernels().gather(strips_.starts(step, row_of), strips_.strip_width() + 2, means_of(step) - 1);
    }

    void gather_holes(int step) {
        if (step < coded_.height()) {
            std::transform(picture_.holes.row(step), picture_.holes.row(step) + coded_.width(), holes_.row(step),
                           [](std::uint8_t hole) { return static_cast<Sample>(-hole); });
        }
        holes_.gather(step);
    }

    template <int Side>
    static void copy_traces(const TraceColumn& from, TraceColumn& to) {
        for (int trace = 0; trace < kTraces; ++trace) copy_from_neighbour<Side>(from[trace], to[trace]);
    }

    void code_step(int step) {
        const int width = strips_.strip_width();
        const std::array rows = {traces_of(step), traces_of(step - 1), traces_of(step - 2)};
        for (int x = 1; x < kStripMargin; ++x) copy_traces<-1>(rows[1][width - x], rows[0][-x]);
        if (!models_.mean.empty()) gather_means(step + 1);
        if (!picture_.holes.empty()) gather_holes(step);
        step_ = step;
        for (int k = 0; k < kStrips; ++k) starts_[k] = (step - k) * coded_.stride() + k * width;
        for (int x = 0; x < width; ++x) {
            Surroundings around{{rows[0] + x, rows[1] + x, rows[2] + x}, {}, holes_.column(x), strips_.inside(step, x)};
            if (!models_.mean.empty())
                around.means = {means_of(step - 1) + x, means_of(step) + x, means_of(step + 1) + x};
            code_round(around, x);
            if (x < kStripMargin) copy_traces<1>(rows[0][x], rows[1][width + x]);
        }
    }

    void code_round(const Surroundings& around, int x) {
        kernels_.describe(around, static_cast<Sample>(picture_.top), description_);
        StripValues& ranks = (*around.rows[0])[kRankTrace];
        StripMask open = around.inside & ~description_.holes;
        if (!picture_.still.empty()) open &= ~take_still(open, x, ranks);
        const StripMask calm = open & description_.calm;
        const StripMask differing = code_calm(calm, x, ranks, open);
        network_.forward(description_, open);
        for_each_strip(open, [&](int k) {
            const int predicted = ranks[k];
            const int rank = code_rank(k, starts_[k] + x, predicted, has_strip(differing, k));
            if (has_strip(calm & ~differing, k)) models_.calm[description_.calm_contexts[k]].observe(rank != predicted);
            ranks[k] = static_cast<Sample>(rank);
        });
        Sample* const coded = coded_.row(0) + x;
        for_each_strip(around.inside, [&](int k) { coded[starts_[k]] = ranks[k]; });
        kernels_.trace(around);
    }

    // Returns those of the strips that are in a still block.
    StripMask take_still(StripMask strips, int x, StripValues& ranks) const {
        StripMask still = 0;
        for_each_strip(strips, [&](int k) {
            if (picture_.still((k * strips_.strip_width() + x) / kStillBlock, (step_ - k) / kStillBlock) == 0) return;
            ranks[k] = picture_.previous.row(0)[starts_[k] + x];
            still |= 1U << k;
        });
        return still;
    }

    // Takes from `open` the strips that a counter says are as predicted, and returns those that it says are not.
    StripMask code_calm(StripMask calm, int x, const StripValues& ranks, StripMask& open) {
        StripMask asked = 0;
        StripMask differing = 0;
        for_each_strip(calm, [&](int k) {
            Counter& counter = models_.calm[description_.calm_contexts[k]];
            if (counter.probability() > kCalmEnough) return;
            asked |= 1U << k;
            if (counter.code(coder_, wanted(starts_[k] + x) != ranks[k])) differing |= 1U << k;
        });
        open &= ~asked | differing;
        return differing;
    }

    [[nodiscard]] int wanted(std::ptrdiff_t at) const { return Coder::kReading ? 0 : picture_.ranks.row(0)[at]; }

    [[gnu::always_inline]] int code_rank(int k, std::ptrdiff_t at, int predicted, bool differs) {
        const auto ask = [&](int question, bool answer) __attribute__((always_inline)) {
            return network_.code(coder_, k, question, answer);
        };
        int rank = predicted;
        if (differs || ask(question::kDiffers, wanted(at) != predicted)) {
            rank = code_other_rank(ask, predicted, wrapped(description_.ups[k]), wanted(at),
                                   [&](int sign) { return code_far(k, at, predicted, sign); });
        }
        network_.learn(description_, k, patience_);
        check_written<Coder>(rank == wanted(at) && rank <= picture_.top, "a rank would be read as another");
        return std::clamp(rank, 0, picture_.top);
    }

    [[gnu::noinline]] int code_far(int k, std::ptrdiff_t at, int predicted, int sign) {
        const auto ask = [&](int question, bool answer) { return network_.code(coder_, k, question, answer); };
        const Sample* const before = picture_.previous.empty() ? nullptr : picture_.previous.row(0) + at;
        return code_far_rank(coder_, ask, {coded_.row(0) + at, before, coded_.stride()}, predicted, sign, 4,
                             wanted(at));
    }

    Description description_{};
    const StripNetworkKernels& kernels_ = strip_network_kernels();
    Coder& coder_;
    StripNetworkModels& models_;
    StripNetwork& network_;
    int patience_;
    const RankPicture& picture_;
    Strips strips_;
    RankPlane coded_;  // the ranks so far, for those that are far from their prediction
    StripInput holes_;
    std::vector<TraceColumn> traces_;
    AlignedVector<StripValues> means_;
    int step_ = 0;
    std::array<std::ptrdiff_t, kStrips> starts_{};  // of the strips' current rows, in each plane of ranks
};

}  // namespace

template <class Coder>
void code_with_strip_network(Coder& coder, StripNetworkModels& models, int patience, RankPicture& picture) {
    patience = static_cast<int>(code_bits(coder, patience, std::bit_width(unsigned{kMostPatience})));
    if (models.network.empty()) models.network.emplace_back();
    recall(models.mean, picture.previous);
    RankPlane ranks = NetworkWavefront<Coder>(coder, models, patience, picture).code();
    remember(models.mean, ranks);
    if constexpr (Coder::kReading) picture.ranks = std::move(ranks);
}

template void code_with_strip_network(RangeWriter&, StripNetworkModels&, int, RankPicture&);
template void code_with_strip_network(RangeReader&, StripNetworkModels&, int, RankPicture&);

}  // namespace segdepth::samples
