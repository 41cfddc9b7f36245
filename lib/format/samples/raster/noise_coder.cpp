// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/raster/noise_coder.h"

namespace segdepth::samples {
namespace {

constexpr int kOnward = 3;
constexpr int kFar = kOnward * NoiseModels::kRounds;
constexpr int kLargestLead = 1 << 16;

// What the samples so far say about the next, in sixteenths of a rank. It flows to the right and downwards.
struct Trend {
    int lead = 0;     // how far a sample lies above the mean of its neighbours
    int spread = 32;  // the size of the folded error
};

template <class Coder>
class NoiseRow {
public:
    NoiseRow(Coder& coder, NoiseModels& models, RankPicture& picture)
        : coder_(coder),
          models_(models),
          picture_(picture),
          known_(picture.ranks.width()),
          trends_(known_.size() + 1) {}

    void code_row(int y) {
        start_row(picture_, y, Coder::kReading, known_.data());
        for_each_stretch(known_, picture_.ranks.width(),
                         [&](int first, int end) { code_stretch(picture_.ranks.row(y), first, end); });
        picture_.ranks.extend_row(y);
        trends_.back() = trends_[known_.size() - 1];
    }

private:
    [[gnu::noinline]] void code_stretch(Sample* row, int x, int end) {
        Coder coder = coder_;
        const std::ptrdiff_t stride = picture_.ranks.stride();
        for (Trend trend = trends_[x]; x < end; ++x) {
            Sample* const here = row + x;
            const Sample* const above = here - stride;
            trend = {(trend.lead + trends_[x + 1].lead + 1) >> 1, (trend.spread + trends_[x + 1].spread + 1) >> 1};
            const int reach = (trend.spread + std::abs(trend.lead)) / 2 + 2;
            const bool smooth = std::abs(here[-1] - above[0]) + std::abs(above[1] - above[-1]) <= 2 * reach;
            const int expected = smooth ? 5 * here[-1] + 3 * above[-1] + 4 * (above[0] + above[1]) + trend.lead
                                        : 16 * Neighbourhood{here, nullptr, stride}.plane();
            const int predicted = std::clamp((expected + 8) >> 4, 0, 65535);
            const int up = expected >= 16 * predicted ? 1 : -1;

            // Errors fold to 0, 1, 2, ... for 0, up, -up, ...; the spread says how many of their low bits are noise.
            const int octave = static_cast<int>(std::bit_width(trend.spread + 8U)) - 4;
            const int level = std::min(4 * octave + ((trend.spread + 8) >> (octave + 1) & 3), NoiseModels::kLevels - 1);
            const int shift = std::max(level - 6, 0) / 4;
            const int error = up * (*here - predicted);
            int folded = 2 * std::abs(error) - (error > 0 ? 1 : 0);
            int high = 0;
            for (int round = 0; round < NoiseModels::kRounds && high == kOnward * round; ++round) {
                high += models_.symbols[level][round].code(
                    coder, std::clamp((folded >> shift) - high, 0, kOnward), [&]() -> auto& {
                        return models_.parents[round];
                    });
            }
            int rank = 0;
            if (high < kFar) [[likely]] {
                folded = high << shift | coder.bits(folded & ((1 << shift) - 1), shift);
                rank = predicted + up * (folded % 2 == 1 ? (folded + 1) / 2 : -folded / 2);
                trend.lead += smooth ? (16 * rank - expected + 4) >> 3 : 0;
            } else {
                coder_ = coder;
                rank = code_far(here, predicted, reach);
                coder = coder_;
                folded = kFar << shift;
            }
            check_written<Coder>(rank == *here, "a rank would be read as another");
            if constexpr (Coder::kReading) *here = static_cast<Sample>(rank);
            trend.spread += (16 * folded - trend.spread + 4) >> 3;
            trend.lead = std::clamp(trend.lead, -kLargestLead, kLargestLead);
            trends_[x] = trend;
        }
        coder_ = coder;
    }

    [[gnu::noinline]] int code_far(const Sample* here, int predicted, int least) {
        const auto ask = [&](int question, bool answer) { return models_.far[question].code(coder_, answer); };
        const int sign = ask(question::kBelow, *here < predicted) ? -1 : 1;
        return code_far_rank(coder_, ask, {here, nullptr, picture_.ranks.stride()}, predicted, sign, least + 3, *here);
    }

    Coder& coder_;
    NoiseModels& models_;
    RankPicture& picture_;
    std::vector<std::uint8_t> known_;
    std::vector<Trend> trends_;  // for each column
};

}  // namespace

template <class Coder>
void code_as_noise(Coder& coder, NoiseModels& models, RankPicture& picture) {
    NoiseRow<Coder> rows(coder, models, picture);
    for (int y = 0; y < picture.ranks.height(); ++y) rows.code_row(y);
}

template void code_as_noise(SymbolWriter&, NoiseModels&, RankPicture&);
template void code_as_noise(SymbolReader&, NoiseModels&, RankPicture&);

}  // namespace segdepth::samples
