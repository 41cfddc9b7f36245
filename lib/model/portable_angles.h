// SPDX-License-Identifier: LGPL-2.1-or-later
// Sines and arc tangents from IEEE basic operations alone (format 10.9): libm's differ between machines, and streams
// must not. The errors are below 1e-13.
#pragma once

#include <cmath>
#include <numbers>

namespace segdepth {

struct SineCosine {
    double sine;
    double cosine;
};

// For an angle in radians of at most a few turns.
inline SineCosine portable_sine_cosine(double angle) {
    constexpr double kTurn = 2 * std::numbers::pi;
    const double half = (angle - kTurn * std::floor(angle / kTurn + 0.5)) * 0.5;
    const double square = half * half;
    double sine = 1;
    double cosine = 1;
#pragma GCC unroll 9
    for (int n = 18; n > 0; n -= 2) {
        sine = 1 - sine * (square * (1.0 / (n * (n + 1))));
        cosine = 1 - cosine * (square * (1.0 / (n * (n - 1))));
    }
    sine *= half;
    return {2 * sine * cosine, cosine * cosine - sine * sine};
}

// The angle of (x, y) from the x axis, in -pi .. pi; 0 at the origin.
inline double portable_atan2(double y, double x) {
    const double across = std::abs(x);
    const double up = std::abs(y);
    if (across == 0 && up == 0) return 0;
    const double tangent = up > across ? across / up : up / across;
    // The series is quick only near 0, so larger angles are measured from the diagonal.
    const bool diagonal = tangent > std::numbers::sqrt2 - 1;
    const double t = diagonal ? (tangent - 1) / (tangent + 1) : tangent;
    double series = 0;
#pragma GCC unroll 16
    for (int odd = 31; odd > 0; odd -= 2) series = 1.0 / odd - series * (t * t);
    double angle = t * series + (diagonal ? std::numbers::pi / 4 : 0);
    if (up > across) angle = std::numbers::pi / 2 - angle;
    if (x < 0) angle = std::numbers::pi - angle;
    return y < 0 ? -angle : angle;
}

}  // namespace segdepth
