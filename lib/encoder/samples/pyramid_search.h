// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder's decisions in the pyramid: the steps, and each sample's side of a step and correction.
#pragma once

#include "encoder/samples/tolerance.h"
#include "format/samples/pyramid/pyramid_coder.h"

namespace segdepth::samples {

PyramidHeader choose_pyramid_header(DepthView source, const SampleContext& context, const Tolerance& tolerance,
                                    Preset preset);

class PyramidChoices {
public:
    PyramidChoices(DepthView source, const PyramidSlice& slice, const Tolerance& tolerance);

    void start_pass(const Pass& pass);
    void visit(int x, int y) {
        x_ = x << level_;
        y_ = y << level_;
        sample_ = source_(x_, y_);
    }
    // True if no correction could pay.
    [[nodiscard]] bool keeps(int value) const { return std::abs(value - (sample_ << kFraction)) <= negligible_; }
    // How many of the nodes x, x + 2, ... of a row are holes or would be kept, up to `most`.
    [[nodiscard]] int count_kept(const PyramidNode* row, int x, int y, int most) const {
        const Sample* sample = &source_(x << level_, y << level_);
        const std::ptrdiff_t spacing = 2 << level_;
        const int negligible = negligible_;
        int count = 0;
        for (const PyramidNode* node = row + x; count < most; ++count, node += 2) {
            if (std::abs(value_of(*node) - (sample[count * spacing] << kFraction)) > negligible && !is_hole(*node))
                break;
        }
        return count;
    }
    [[nodiscard]] StepSide side(const Prediction& prediction, const PyramidModeller& modeller) const;
    [[nodiscard]] int steps(const Ladder& ladder, Probability differs) const;
    [[nodiscard]] bool above_invalid() const { return sample_ > slice_.context.invalid; }

private:
    // The worth in bits of the error that `value` leaves; infinite beyond the bound.
    [[nodiscard]] float error_cost(int value, int aim) const;
    [[nodiscard]] int aim() const;
    [[nodiscard]] bool is_settled(int value) const;

    DepthView source_;
    const PyramidSlice& slice_;
    Tolerance tolerance_;
    int noise_limit_;
    Plane<std::uint8_t> settled_;  // the blocks of the previous picture that are still within the bound
    int level_ = 0;
    int step_ = 0;
    float own_price_ = 0;     // bits for a squared unit of this sample's error
    float spread_price_ = 0;  // bits for a squared sixteenth that later passes inherit
    int negligible_ = 0;
    int x_ = 0;
    int y_ = 0;
    int sample_ = 0;
};

}  // namespace segdepth::samples
