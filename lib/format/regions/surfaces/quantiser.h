// SPDX-License-Identifier: LGPL-2.1-or-later
// What a QP means (format 5.3).
#pragma once

#include <algorithm>
#include <cmath>

#include "base/portable_math.h"
namespace segdepth {

// The squared error, in sample units, that one bit is worth. It matches HEVC's at 8 bits.
inline double lambda_of(int qp) { return 0.57 * portable_exp2((qp - 12) / 3.0); }

// A uniform quantiser trades error for bits at that rate when its step is sqrt(6 lambda / ln 2). Its dead zone favours
// a little more.
inline double step_of(int qp) { return 3.25 * std::sqrt(lambda_of(qp)); }

// The step of a region's mean. Samples are whole numbers, so a constant needs no finer one.
inline double mean_step(double step, double area, int order) {
    return std::max(step / std::sqrt(area), order == 0 ? 1.0 : 0.0625);
}

}  // namespace segdepth
