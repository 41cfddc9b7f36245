// SPDX-License-Identifier: LGPL-2.1-or-later
// Four floats that compilers keep in one register on every target, for windows of neighbouring samples.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "base/plane.h"

namespace segdepth::samples {

using Quad = float __attribute__((vector_size(16)));

template <class T>
float number(T value) {
    return static_cast<float>(value);
}

inline Quad load_quad(const float* from) {
    Quad quad;
    std::memcpy(&quad, from, sizeof quad);
    return quad;
}

inline Quad load_quad(const Sample* from) {
    using SampleLanes = Sample __attribute__((vector_size(16)));
    using IntLanes = std::int32_t __attribute__((vector_size(16)));
    SampleLanes samples;
    std::memcpy(&samples, from, sizeof samples);
    const SampleLanes doubled = __builtin_shufflevector(samples, samples, 0, 0, 1, 1, 2, 2, 3, 3);
    return __builtin_convertvector(std::bit_cast<IntLanes>(doubled) & 0xFFFF, Quad);
}

inline void store_quad(Quad quad, float* to) { std::memcpy(to, &quad, sizeof quad); }

inline Quad magnitude(Quad quad) {
    using Bits = std::uint32_t __attribute__((vector_size(16)));
    return std::bit_cast<Quad>(std::bit_cast<Bits>(quad) & 0x7FFFFFFFU);
}

inline float sum(Quad quad) { return (quad[0] + quad[2]) + (quad[1] + quad[3]); }

// Compilers turn std::clamp into branches, and this into two instructions.
inline float limit(float value, float least, float most) { return std::min(most, std::max(least, value)); }

// Nearly linear up to `knee`, and never beyond `gain`.
inline Quad compress(Quad quad, float knee, float gain) { return quad * gain / (magnitude(quad) + knee); }

}  // namespace segdepth::samples
