// SPDX-License-Identifier: LGPL-2.1-or-later
// Whole-picture arithmetic on fields. Past its edge a field repeats its last value.
#pragma once

#include "base/field_kernels.h"

namespace segdepth {

inline void to_field(DepthView samples, Field& out) { field_kernels().to_field(samples, out); }
// To the nearest of 0 .. max_value.
inline void to_samples(const Field& field, int max_value, View<Sample> out) {
    field_kernels().to_samples(field, max_value, out);
}

// out = a_weight * a + b_weight * b. `out` may be either.
inline void mix(const Field& a, float a_weight, const Field& b, float b_weight, Field& out) {
    field_kernels().mix(a, a_weight, b, b_weight, out);
}
inline void absolute_difference(const Field& a, const Field& b, Field& out) {
    field_kernels().absolute_difference(a, b, out);
}
inline void multiply(const Field& a, const Field& b, Field& out) { field_kernels().multiply(a, b, out); }
inline double squared_difference(const Field& a, const Field& b) { return field_kernels().squared_difference(a, b); }

// By (1, 2, 1) / 4 each way, with `gap` pixels between the taps.
inline void blur(const Field& in, int gap, Field& out) { field_kernels().blur(in, gap, out); }
// Central differences, halved.
inline void gradients(const Field& in, Field& dx, Field& dy) { field_kernels().gradients(in, dx, dy); }
inline void gradient_magnitude(const Field& in, Field& out) { field_kernels().gradient_magnitude(in, out); }

// The means of 2 x 2 pixels; and the way back, bilinear and times `gain`, to the size that `out` has.
inline void halve(const Field& in, Field& out) { field_kernels().halve(in, out); }
inline void enlarge(const Field& in, float gain, Field& out) { field_kernels().enlarge(in, gain, out); }

// At the corners of the pixels, the means of the four around. `out` is one larger each way.
inline void corners_of(const Field& in, Field& out) { field_kernels().corners_of(in, out); }
// To the size that `out` has: in(x, y) becomes out(2 x, 2 y), with straight lines between.
inline void subdivide(const Field& in, Field& out) { field_kernels().subdivide(in, out); }

}  // namespace segdepth
