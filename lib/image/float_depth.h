// SPDX-License-Identifier: LGPL-2.1-or-later
// Float depth as 16-bit samples on a uniform grid (format 1.6). Sample 0 is "no reading".
#pragma once

#include <optional>
#include <string>

#include "base/plane.h"

namespace segdepth {

// Within this many steps of zero, a float still tells which grid point it stands for.
inline constexpr int kMaxOrigin = 1 << 22;

// value = (sample - 1 + origin) * step
struct FloatScale {
    double step = 0;  // 0 for integer depth
    int origin = 0;
};

// Of the finite values.
struct FloatRange {
    float least = 0;
    float most = 0;
    bool empty = false;  // there are none, so any scale fits
};

FloatRange range_of(View<const float> values);

bool fits(const FloatRange& range, const FloatScale& scale);

// An origin at which the range fits: 0 if that will do, else the one that leaves most room on both sides.
std::optional<int> find_origin(const FloatRange& range, double step);

// "values run from A to B, so -depth_step S would work".
std::string advise_step(const FloatRange& range);

// The values must fit.
void quantise(View<const float> values, const FloatScale& scale, View<Sample> samples);
void dequantise(DepthView samples, const FloatScale& scale, View<float> values);

}  // namespace segdepth
