// SPDX-License-Identifier: LGPL-2.1-or-later
// The kernels behind field_math.h, which describes them. None reads or writes a margin.
#pragma once

#include "base/field.h"
#include "base/plane.h"

namespace segdepth {

struct FieldKernels {
    void (*to_field)(DepthView samples, Field& out);
    void (*to_samples)(const Field& field, int max_value, View<Sample> out);
    void (*mix)(const Field& a, float a_weight, const Field& b, float b_weight, Field& out);
    void (*multiply)(const Field& a, const Field& b, Field& out);
    void (*absolute_difference)(const Field& a, const Field& b, Field& out);
    double (*squared_difference)(const Field& a, const Field& b);
    void (*blur)(const Field& in, int gap, Field& out);
    void (*gradients)(const Field& in, Field& dx, Field& dy);
    void (*gradient_magnitude)(const Field& in, Field& out);
    void (*halve)(const Field& in, Field& out);
    void (*enlarge)(const Field& in, float gain, Field& out);
    void (*corners_of)(const Field& in, Field& out);
    void (*subdivide)(const Field& in, Field& out);
};

const FieldKernels& field_kernels();
extern const FieldKernels kPlainFieldKernels;

}  // namespace segdepth
