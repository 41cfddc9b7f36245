// SPDX-License-Identifier: LGPL-2.1-or-later
// The way back through a value map: from the caller's values to the samples that the picture coders are given.
#pragma once

#include "format/values/value_mapping.h"

namespace segdepth {

class ValueQuantiser {
public:
    ValueQuantiser(const ValueFormat& format, const ValueTolerance& tolerance, const ValueMap& map);

    [[nodiscard]] const ValueMapping& mapping() const { return mapping_; }

    // A hole, and a float that no sample stands for, get the mapping's hole_sample().
    [[nodiscard]] Sample sample_of(Word value) const;
    void quantise(WordView values, DepthPlane& samples) const;

private:
    void invert_integer_curve();
    [[nodiscard]] Sample sample_on_curve(float value) const;

    ValueMapping mapping_;
    std::vector<Sample> samples_;  // for each integer value; empty if samples are their own values
};

}  // namespace segdepth
