// SPDX-License-Identifier: LGPL-2.1-or-later
// The part of an encoder's plan that concerns values: which are holes, what is guaranteed of the others, and how both
// reach picture coders that know only 16-bit samples, one hole value and one bound for all samples.
#pragma once

#include "description/description.h"
#include "segdepth/codec.h"

namespace segdepth {

struct ValuePlan {
    ValueMap integer_map;          // floats get theirs from the pictures
    int slack = 0;                 // the most that a curve should leave to the picture coders
    int sample_bound = -1;         // for the picture coders, unless the map is a curve
    bool lacks_step = false;       // floats are to lose precision, but nothing says on what scale
    bool only_nan = false;         // the infinities become NaN
    bool inherits_invalid = true;  // the settings do not say which values are holes
};

inline bool is_lossy(const SegdepthEncoderSettings& settings) { return settings.qp >= 0 || settings.bit_rate > 0; }

// Completes the header, whose meaning must be final.
ValuePlan plan_values(const SegdepthEncoderSettings& settings, StreamHeader& header, const Warn& warn);

}  // namespace segdepth
