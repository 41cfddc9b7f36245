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
    // `nodes` are the predictions for the columns of this parity. The others count among these.
    void start_row(const PyramidNode* nodes, int y, int parity, int count);
    void visit(int i) {
        x_ = (2 * i + parity_) << level_;
        sample_ = value_of(wanted_[i]) >> kFraction;
    }
    // True if no correction could pay.
    [[nodiscard]] bool keeps(int value) const { return std::abs(value - (sample_ << kFraction)) <= negligible_; }
    // How many nodes from the i-th on are holes or would be kept, up to `most`.
    [[nodiscard]] int count_kept(int i, int most) const { return count_equal<std::uint8_t>(&missed_[i], most, 0); }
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
    Plane<std::uint8_t> settled_;       // the blocks of the previous picture that are still within the bound
    std::vector<PyramidNode> wanted_;   // the row's samples
    std::vector<std::uint8_t> missed_;  // 1 where its prediction would not be kept
    int parity_ = 0;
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
