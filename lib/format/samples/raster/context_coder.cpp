// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/raster/context_coder.h"

#include "format/samples/row_kernels.h"

namespace segdepth::samples {
namespace {

constexpr int kEscape = 3;  // the other symbols are the plane's error plus one
constexpr int kEscapeContexts = 16;

constexpr unsigned left_context(int rise, int symbol) { return (std::clamp(rise, -2, 2) + 2) * 3 + symbol; }

// For a rise of -3..3, the left context after each symbol, a byte each. The reader can fetch this before the symbol.
constexpr auto kNextLefts = [] {
    std::array<std::uint32_t, 7> lefts{};
    for (int rise = -3; rise <= 3; ++rise) {
        for (int symbol = 0; symbol < kEscape; ++symbol) {
            lefts[rise + 3] |= left_context(rise + symbol - 1, symbol) << (8 * symbol);
        }
    }
    return lefts;
}();

// A plane through full-range ranks can lie further from the rank than a far rank reaches. Ranks are stored modulo
// 65536, so the writer then takes a congruent one; but none three from the plane, which marks a miscoded slice.
int within_reach(int rank, int plane) {
    if (std::abs(rank - plane) <= kLargestNumber + 2) return rank;
    const int rest = (rank - plane) % 65536;
    return plane + (rest == 3 ? rest - 65536 : rest == -3 ? rest + 65536 : rest);
}

template <class Coder>
class ContextRow {
public:
    ContextRow(Coder& coder, ContextModels& models, RankPicture& picture)
        : coder_(coder),
          models_(models),
          picture_(picture),
          contexts_(picture.ranks.width() + RankPlane::kColumns),
          busy_(contexts_.size()),
          known_(contexts_.size()),
          old_slopes_(contexts_.size()) {}

    void code_row(int y, DepthView previous) {
        const int width = picture_.ranks.width();
        start_row(picture_, y, Coder::kReading, known_.data());
        row_ = picture_.ranks.row(y);
        if (!previous.empty() && y > 0) {
            kernels_.compare(previous.row(y), previous.row(y - 1), width, old_slopes_.data());
        }
        const RankRows rows{row_, picture_.ranks.stride(), width};
        kernels_.describe_above(rows, previous.empty() ? nullptr : old_slopes_.data(), contexts_.data(), busy_.data());
        for_each_stretch(known_, width, [&](int first, int end) { code_stretch(first, end); });
        picture_.ranks.extend_row(y);
    }

private:
    // Works on the rise of each rank over the one above it, which a plane keeps constant along the row.
    [[gnu::noinline]] void code_stretch(std::ptrdiff_t x, std::ptrdiff_t end) {
        Coder coder = coder_;
        Sample* const row = row_;
        const Sample* const above = row - picture_.ranks.stride();
        const std::uint8_t* const busy = busy_.data();
        const std::uint16_t* const contexts = contexts_.data();
        SymbolCounter* const fine = models_.fine.data();
        int rise = row[x - 1] - above[x - 1];
        unsigned left = left_context(rise, 1);
        while (x < end) {
            std::uint32_t busy_ahead = 0;  // a run of fewer than four would not repay its branches
            std::memcpy(&busy_ahead, busy + x, sizeof busy_ahead);
            if ((busy_ahead | rise) == 0) {
                const int span = count_equal<std::uint8_t>(busy + x, static_cast<int>(end - x), 0);
                const int length = models_.runs.code(coder, row + x, span, above[x]);
                x += length;
                left = left_context(0, 1);
                if (length == span) continue;
                left = kLeftContexts - 1;  // a context of its own, which soon learns that the rank differs
            }
            if constexpr (Coder::kReading) {
                __builtin_prefetch(fine + contexts[x + 2]);
                __builtin_prefetch(fine + contexts[x + 2] + kLeftContexts / 2);
            }
            const unsigned context = contexts[x];
            const std::uint32_t next_lefts = kNextLefts[std::clamp(rise, -3, 3) + 3];
            const unsigned wanted = std::min<unsigned>(row[x] - above[x] - rise + 1, kEscape);
            const int symbol = (fine + context)[left].code(
                coder, static_cast<int>(wanted), [&]() -> auto& {
                    return models_.coarse[context % (kNearContexts * kLeftContexts) + left];
                });
            if (symbol == kEscape) [[unlikely]] {
                coder_ = coder;
                const int escaped = code_escape(x, rise) - above[x];
                coder = coder_;
                left = left_context(escaped, std::abs(escaped - rise) > 3 ? 1 : escaped > rise ? 2 : 0);
                rise = escaped;
            } else {
                left = next_lefts >> (8 * symbol) & 0xFF;
                rise += symbol - 1;
            }
            if constexpr (Coder::kReading) row[x] = static_cast<Sample>(above[x] + rise);
            ++x;
        }
        coder_ = coder;
    }

    // A rank that is at least two from the plane.
    [[gnu::noinline]] int code_escape(std::ptrdiff_t x, int rise) {
        Coder coder = coder_;
        const Neighbourhood around{row_ + x, nullptr, picture_.ranks.stride()};
        const Sample* above = row_ + x - around.stride;
        const int plane = above[0] + rise;
        const auto trend = [](int step) { return std::abs(step) > 3 ? 3 : (step > 0 ? 1 : 0) + (step < 0 ? 2 : 0); };
        const int ahead = above[1] - above[0] - (above[0] - above[-1]);
        auto& counters = models_.escapes[trend(rise) * 4 + trend(ahead)];
        const auto ask = [&](int question, bool answer) __attribute__((always_inline)) {
            return counters[question].code(coder, answer);
        };
        // Taking the side of the farther of north and north-east as upwards makes a step's side easy to guess.
        const int up = above[0] + above[1] >= 2 * plane ? 1 : -1;
        const int wanted = Coder::kReading ? 0 : within_reach(row_[x], plane);
        const int below = ask(question::kBelow, up * (wanted - plane) < 0) ? 1 : 0;
        const int sign = up * (1 - 2 * below);
        const int rank = ask(question::kBeyondTwo + below, std::abs(wanted - plane) > 2)
                             ? code_far_rank(coder, ask, around, plane, sign, 3, wanted)
                             : plane + 2 * sign;
        check_written<Coder>(static_cast<Sample>(rank) == row_[x], "a rank would be read as another");
        if (std::abs(rank - plane) == 3 && (rank < 0 || rank > picture_.top)) models_.miscoded = true;
        coder_ = coder;
        return static_cast<Sample>(rank);
    }

    const RowKernels& kernels_ = row_kernels();
    Coder& coder_;
    ContextModels& models_;
    RankPicture& picture_;
    std::vector<std::uint16_t> contexts_;
    std::vector<std::uint8_t> busy_;
    std::vector<std::uint8_t> known_;
    std::vector<std::int16_t> old_slopes_;
    Sample* row_ = nullptr;
};

}  // namespace

template <class Coder>
void code_with_contexts(Coder& coder, ContextModels& models, RankPicture& picture, DepthView previous) {
    models.fine.resize(std::size_t{kAboveContexts} * kLeftContexts);
    models.coarse.resize(std::size_t{kNearContexts} * kLeftContexts);
    models.escapes.resize(kEscapeContexts);
    ContextRow<Coder> rows(coder, models, picture);
    for (int y = 0; y < picture.ranks.height(); ++y) rows.code_row(y, previous);
}

template void code_with_contexts(SymbolWriter&, ContextModels&, RankPicture&, DepthView);
template void code_with_contexts(SymbolReader&, ContextModels&, RankPicture&, DepthView);

}  // namespace segdepth::samples
