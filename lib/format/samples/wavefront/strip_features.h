// SPDX-License-Identifier: LGPL-2.1-or-later
// What the strip network sees of a sample's surroundings (format 7.15.2).
#pragma once

#include <array>

#include "format/samples/wavefront/strips.h"

namespace segdepth::samples {

struct Offset {
    int x, y;
};

// What each sample leaves for later ones. But for the first two, these say nothing of a plane's height or slope, and so
// serve where it is too steep for ranks to be compared.
enum Trace {
    kRankTrace,    // a hole has the rank above it
    kHoleTrace,    // 0 or 65535
    kTwistTrace,   // the error of the plane through the three ranks before it
    kAcrossTrace,  // the second difference along the row
    kDownTrace,    // and that along the column
    kPhaseTrace,   // the twists so far, fading: about how far rounding has moved the rank from a smooth surface
    kTraces
};
struct alignas(64) TraceColumn : std::array<StripValues, kTraces> {};

struct TraceInput {
    Trace trace;
    Offset at;
};

// clang-format off
inline constexpr std::array<Offset, 14> kNearRanks = {{
    {-1, 0}, {0, -1}, {1, -1}, {-1, -1}, {2, -1}, {-2, 0}, {0, -2}, {1, -2},
    {3, -1}, {2, -2}, {-1, -2}, {-2, -1}, {4, -1}, {-3, 0}}};
inline constexpr std::array<TraceInput, 17> kTraceInputs = {{
    {kTwistTrace, {-1, 0}}, {kTwistTrace, {-2, 0}}, {kTwistTrace, {-1, -1}}, {kTwistTrace, {0, -1}},
    {kTwistTrace, {1, -1}}, {kTwistTrace, {2, -1}}, {kTwistTrace, {1, -2}},
    {kAcrossTrace, {-1, 0}}, {kAcrossTrace, {0, -1}}, {kAcrossTrace, {1, -1}}, {kAcrossTrace, {2, -1}},
    {kDownTrace, {-1, 0}}, {kDownTrace, {0, -1}},
    {kPhaseTrace, {-1, 0}}, {kPhaseTrace, {0, -1}}, {kPhaseTrace, {-1, -1}}, {kPhaseTrace, {1, -1}}}};
inline constexpr std::array<Offset, 5> kMeanInputs = {{{0, 0}, {1, 0}, {0, 1}, {0, -1}, {1, -1}}};
// clang-format on
// So many of kNearRanks, from the first on:
inline constexpr int kMirroringRanks = 6;  // decide whether a neighbourhood is negated
inline constexpr int kCalmRanks = 8;       // equal the prediction of a calm sample; the others are its context
inline constexpr int kRankInputs = 12;     // are inputs
inline constexpr int kCalmMeans = 3;       // of kMeanInputs are part of that context too
inline constexpr int kOtherInputs = 6;
inline constexpr int kStripInputs = kRankInputs + kTraceInputs.size() + kMeanInputs.size() + kOtherInputs;

inline constexpr int kInputUnit = 4096;  // no input is beyond twice this
inline constexpr int kMeanFraction = 4;  // the bits of a mean below those of a rank
inline constexpr int kCalmContexts = 4 << (kNearRanks.size() - kCalmRanks);
// Inputs do not tell larger differences apart.
inline constexpr int kRankReach = 4;
inline constexpr int kMeanReach = 3 << kMeanFraction;
// In 32768ths, what is left of a phase after one step, and after two.
inline constexpr int kPhaseKept = 24576;
inline constexpr int kPhaseKeptTwice = 18432;

// Two inputs of each strip side by side, which is how a multiplication takes them.
using InputPair = std::array<std::int16_t, 2>;

struct alignas(64) Description {
    std::array<std::array<InputPair, kStrips>, kStripInputs / 2> inputs;
    StripValues ups;            // 1, or -1 where the inputs are negated
    StripValues calm_contexts;  // only of the calm strips
    StripMask holes;
    StripMask calm;

    bool operator==(const Description&) const = default;
};

struct Surroundings {
    std::array<TraceColumn*, 3> rows;         // at this column: the current row and the two above it
    std::array<const StripValues*, 3> means;  // likewise, from the row above to the one below; null if there are none
    const StripValues* holes;                 // 0 or 65535
    StripMask inside;

    [[nodiscard]] const StripValues& at(Trace trace, Offset offset) const { return rows[-offset.y][offset.x][trace]; }
    [[nodiscard]] const StripValues& mean(Offset offset) const { return means[offset.y + 1][offset.x]; }
};

}  // namespace segdepth::samples
