// SPDX-License-Identifier: LGPL-2.1-or-later
// Logarithms and powers from IEEE basic operations alone: libm's differ between machines, and streams must not.
#pragma once

#include <bit>
#include <cfloat>
#include <cstdint>

#if FLT_EVAL_METHOD != 0 || defined(__FAST_MATH__)
#error "Streams would decode wrongly. Leave out -ffast-math and -Ofast; on 32-bit x86 add -msse2 -mfpmath=sse."
#endif

namespace segdepth {

// For normal x > 0; the error is below 1e-9.
constexpr double portable_log2(double x) {
    const auto raw = std::bit_cast<std::uint64_t>(x);
    const auto mantissa = std::bit_cast<double>((raw & ((1ULL << 52) - 1)) | 1023ULL << 52);
    const double t = (mantissa - 1) / (mantissa + 1);
    double series = 0;
    for (int odd = 17; odd > 0; odd -= 2) series = series * (t * t) + 1.0 / odd;
    return (static_cast<int>(raw >> 52) - 1023) + 2.8853900817779268 * t * series;
}

// For |x| < 1000; the relative error is below 1e-9.
constexpr double portable_exp2(double x) {
    const int whole = static_cast<int>(x + 1024) - 1024;
    const double t = (x - whole) * 0.6931471805599453;
    double series = 1;
    for (int n = 11; n > 0; --n) series = 1 + series * t / n;
    return series * std::bit_cast<double>(static_cast<std::uint64_t>(whole + 1023) << 52);
}

}  // namespace segdepth
