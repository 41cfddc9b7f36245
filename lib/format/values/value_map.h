// SPDX-License-Identifier: LGPL-2.1-or-later
// Pictures are coded as 16-bit samples. A value map says which of the caller's values each sample stands for
// (format 12.2). Each key packet has its own.
#pragma once

#include <bit>
#include <cstdint>

#include "base/bytes.h"
#include "base/plane.h"

namespace segdepth {

// An integer value, or the bits of a single float. Unlike floats, words tell every NaN and both zeros apart.
using Word = std::uint32_t;
using WordPlane = Plane<Word>;
using WordView = View<const Word>;

inline constexpr Word kQuietNan = 0x7fc00000;

inline Word word_of(float value) { return std::bit_cast<Word>(value); }
inline float float_of(Word word) { return std::bit_cast<float>(word); }

// Steps between these keep every decoded value a normal, finite float.
inline constexpr double kLeastStep = 1e-30;
inline constexpr double kGreatestStep = 1e30;
// Within this many steps of zero, a float still tells which grid point it stands for.
inline constexpr int kMaxOrigin = 1 << 22;
inline constexpr int kMaxCurveSlack = 127;

struct ValueMap {
    enum class Kind {
        plain,      // integers are themselves; floats lie on the grid of the stream's step
        curve,      // the spacing follows the tolerance
        grid,       // floats on a grid whose step is `scale`
        multiples,  // exact floats that are integers times `scale`
        halves,     // exact floats that are half floats
        empty,      // exact floats of any other kind: all samples are holes, and the patches hold the picture
    };

    Kind kind = Kind::plain;
    int origin = 0;         // floats on a grid: sample 1 is this many steps from zero
    int slack = 0;          // curve: a sample may be off by this much, and its value is still within the tolerance
    double scale = 0;       // grid and multiples: the step. A curve of floats: its first value
    Word hole = kQuietNan;  // floats: what sample 0 stands for

    bool operator==(const ValueMap&) const = default;
};

// All of it but the origin, which has a field of its own in the packet. It is not sent while it has these defaults.
inline bool needs_writing(const ValueMap& map) { return map.kind != ValueMap::Kind::plain || map.hole != kQuietNan; }
void write_value_map(Bytes& out, const ValueMap& map, bool is_float);
ValueMap read_value_map(ByteReader& in, bool is_float);

}  // namespace segdepth
