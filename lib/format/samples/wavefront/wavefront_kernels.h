// SPDX-License-Identifier: LGPL-2.1-or-later
// The wavefront coder's work on one sample of each strip (format 7.14), in the convention of base/simd.h.
//
// Each strip has a rANS coder of its own, and all share one string of 16-bit words. rANS is written backwards, so the
// writer first notes the interval of every symbol, and then codes them from the last to the first.
#pragma once

#include <array>
#include <cstdint>

#include "base/bytes.h"
#include "base/plane.h"
#include "format/samples/wavefront/strip_models.h"

namespace segdepth::samples {

inline constexpr int kStrips = 32;

// Bit k stands for strip k.
using StripMask = std::uint32_t;
using StripValues = std::array<Sample, kStrips>;
using StripStates = std::array<std::uint32_t, kStrips>;
// Each symbol's start in the low half, and its end in the high half.
using StripIntervals = std::array<std::uint32_t, kStrips>;

inline constexpr std::uint32_t kLeastState = 1U << 16;

// The same column of every strip, each in its own current row. All arithmetic on ranks is modulo 65536.
struct alignas(64) StripColumn {
    StripValues rank;   // a hole has the rank above it
    StripValues rise;   // over the rank above
    StripValues hole;   // 0 or 65535
    StripValues index;  // rank | hole

    bool operator==(const StripColumn&) const = default;
};

// The ranks that may stand for a sample, both ends included. `low` above `high` asks for a hole.
struct RankRange {
    Sample low = 0;
    Sample high = 0;
};
inline constexpr RankRange kHoleRange{.low = 1, .high = 0};
using AllowedRanks = std::array<RankRange, kStrips>;

// Where vector and scalar code hand lanes to each other. Were these local, compilers would keep them in registers and
// extract lane after lane, which is slower than a load.
struct alignas(64) ColumnScratch {
    StripValues offsets;  // of each strip's distribution in StripModels::starts
    StripValues symbols;
    StripValues keys;  // what the scalar code looks for
    StripIntervals intervals;
};

struct ColumnJob {
    StripColumn* here;         // here[0] is set, and here[-2..-1] are read
    const StripColumn* above;  // above[-2..2] are read
    StripMask coded;           // the other strips get zeros
    StripMask learners;        // of those, the ones whose symbol is learnt even by a distribution that is not young
    ColumnScratch* scratch;
};

struct StripReader {
    alignas(64) StripStates states{};
    ByteSpan words;

    // For a state that has fallen below kLeastState.
    void refill(int strip) {
        check_stream(words.size() >= 2, "data ends early");
        states[strip] = states[strip] << 16 | words[0] | words[1] << 8;
        words = words.subspan(2);
    }
};

struct WavefrontKernels {
    // These return the strips that escaped. The writer takes the allowed rank that is nearest to the prediction. The
    // reader leaves the prediction as the rank of a strip that escaped.
    StripMask (*write_column)(StripModels& models, const ColumnJob& job, const AllowedRanks& allowed,
                              StripIntervals& intervals);
    StripMask (*read_column)(StripModels& models, const ColumnJob& job, StripReader& reader);
    // Codes the columns from the last to the first. The words end at `end`, and it returns where they start. A word is
    // smaller than an interval, so `end` may be that of the columns themselves.
    std::uint8_t* (*encode_intervals)(const StripIntervals* columns, std::size_t count, StripStates& states,
                                      std::uint8_t* end);
};

const WavefrontKernels& wavefront_kernels();
extern const WavefrontKernels kPlainWavefrontKernels;

}  // namespace segdepth::samples
