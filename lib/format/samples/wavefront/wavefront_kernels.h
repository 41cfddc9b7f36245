// SPDX-License-Identifier: LGPL-2.1-or-later
// The wavefront coder's work on a round (format 7.14), in the convention of base/simd.h.
//
// The strips take turns at 16 rANS coders, which share one string of 16-bit words. rANS is written backwards, so the
// writer first notes the interval of every symbol, and then codes them from the last to the first.
#pragma once

#include <array>
#include <cstdint>

#include "format/samples/wavefront/strip_models.h"
#include "format/samples/wavefront/strips.h"

namespace segdepth::samples {

inline constexpr int kStates = 16;
inline constexpr std::uint32_t kLeastState = kProbabilityScale;  // and each is below 65536 times that
using StripStates = std::array<std::uint32_t, kStates>;

struct alignas(64) StripColumn {
    StripValues rank;  // a hole has the rank above it
    StripValues rise;  // over the rank above
    StripValues hole;  // 0 or 65535

    bool operator==(const StripColumn&) const = default;
};

// Each symbol's start in the low half, and its end in the high half.
using StripIntervals = std::array<std::uint32_t, kStrips>;

// The ranks that may stand for each sample, both ends included.
struct AllowedRanks {
    const StripValues* low;
    const StripValues* high;
    bool holes;  // whether a `low` of kHoleRank asks for a hole
};
inline constexpr Sample kHoleRank = 65535;

// Where vector code hands lanes to scalar code. Were these local, compilers would keep them in registers and extract
// lane after lane, which is slower than a load.
struct alignas(64) RoundScratch {
    StripValues places;  // twice each context, because an address can scale by 8 but not by 16
    StripValues signs;   // -1 where the context is that of the negative, else 0
    StripValues symbols;
    std::array<std::int32_t, kStrips> entries;  // of the writer's symbols, among all starts
};

struct Round {
    Distributions* distributions;
    StripColumn* here;         // here[0] is set, and here[-3..-1] are read
    const StripColumn* above;  // above[-1..3] are read
    const StripValues* hints;  // how the previous picture rises there
    RoundScratch* scratch;
    StripMask coded;     // the other strips get zeros
    StripMask learners;  // of those, the ones whose symbol is learnt
    int dither;          // lets a distribution move by less than one, in the mean
};

struct StripReader {
    // Each state, split at kProbabilityBits.
    alignas(32) std::array<Sample, kStates> quotients{};
    alignas(32) std::array<Sample, kStates> slots{};
    const std::uint16_t* words = nullptr;  // a round may look at kStrips of them

    void set_state(int lane, std::uint32_t state) {
        quotients[lane] = static_cast<Sample>(state / kProbabilityScale);
        slots[lane] = static_cast<Sample>(state % kProbabilityScale);
    }
};

struct WavefrontKernels {
    // These two move whole tiles, so they touch up to kTile - 1 more columns and samples than `count`.
    // columns[x][k] = rows[k][x]
    void (*gather)(const std::array<const Sample*, kStrips>& rows, int count, StripValues* columns);
    // rows[k][x] = `hole` for a hole, else the rank but at most `top`
    void (*scatter)(const StripColumn* columns, int count, Sample top, Sample hole,
                    const std::array<Sample*, kStrips>& rows);

    // These return the strips that escaped. The writer takes the allowed rank that is nearest to the prediction. The
    // reader leaves the prediction as the rank of a strip that escaped.
    StripMask (*choose_symbols)(const Round& round, const AllowedRanks& allowed);
    StripMask (*read_round)(const Round& round, StripReader& reader);
    // The rest of the writer's round, from what choose_symbols() left in the scratch. It may come rounds later.
    void (*model_symbols)(const Round& round, StripIntervals& intervals);
    // Codes the rounds from the last to the first. The words end at `end`, and it returns where they start; the eight
    // before that may change. A word is smaller than an interval, so `end` may be that of the rounds themselves.
    std::uint16_t* (*encode_intervals)(const StripIntervals* rounds, std::size_t count, StripStates& states,
                                       std::uint16_t* end);
};

const WavefrontKernels& wavefront_kernels();
extern const WavefrontKernels kPlainWavefrontKernels;

}  // namespace segdepth::samples
