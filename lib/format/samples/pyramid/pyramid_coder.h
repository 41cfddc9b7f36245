// SPDX-License-Identifier: LGPL-2.1-or-later
// The coarse-to-fine coder of lossy slices (format 7.11). Smooth surfaces cost it nothing, because it interpolates
// where a raster coder must extrapolate. It is a template over the encoder's choices, which the decoder does not link.
#pragma once

#include <bit>
#include <vector>

#include "format/samples/pyramid/pyramid_kernels.h"
#include "format/samples/pyramid/pyramid_level.h"
#include "format/samples/pyramid/pyramid_models.h"
#include "format/samples/pyramid/pyramid_quantiser.h"

namespace segdepth::samples {

enum class StepSide { between, low, high };

// What a reader passes for the encoder's choices.
struct NoChoices {
    static void start_pass(const Pass& /*pass*/) {}
    static void visit(int /*x*/, int /*y*/) {}
    static bool keeps(int /*value*/) { return true; }
    static int count_kept(const PyramidNode* /*row*/, int /*x*/, int /*y*/, int most) { return most; }
    static StepSide side(const Prediction& /*prediction*/, const PyramidModeller& /*modeller*/) { return {}; }
    static int steps(const Ladder& /*ladder*/, Probability /*differs*/) { return 0; }
    static bool above_invalid() { return false; }
};

template <class Coder, class Choices>
class PyramidCoder {
public:
    PyramidCoder(Coder& coder, Choices& choices, PyramidModeller& modeller, const PyramidSlice& slice,
                 View<Sample> decoded)
        : coder_(coder),
          choices_(choices),
          modeller_(modeller),
          slice_(slice),
          decoded_(decoded),
          ladders_(slice),
          values_(decoded.width + PyramidLevel::kColumns),
          outlooks_(values_.size()),
          busy_(values_.size()),
          last_(slice.table[slice.table.size() / 2] << kFraction) {}

    void code() {
        const int top_level = static_cast<int>(std::bit_width(std::max(decoded_.width, decoded_.height) - 1U));
        for (int level = top_level; level >= 0; --level) {
            nodes_ = refine(nodes_, level, decoded_);
            if (slice_.header.temporal) before_ = sample_level(slice_.context.previous, level, slice_.context.invalid);
            if (level == top_level) {
                code_row(start_pass(2 * level), 0, 0);  // the corner alone
                continue;
            }
            const Pass diagonal = start_pass(2 * level + 1);
            for (int y = 1; y < nodes_.height(); y += 2) code_row(diagonal, y, 1);
            const Pass axial = start_pass(2 * level);
            for (int y = 0; y < nodes_.height(); ++y) code_row(axial, y, 1 - y % 2);
        }
        for (int y = 0; y < decoded_.height; ++y) {
            kernels_.to_samples(nodes_.row(y), decoded_.width, slice_.context.invalid, decoded_.row(y));
        }
    }

private:
    // What the encoder assumes about a correction that breaks a run.
    static constexpr Probability kBreaksRun = 256;

    Pass start_pass(int index) {
        const Pass pass(index, slice_.header.step_of(index), nodes_.stride());
        choices_.start_pass(pass);
        return pass;
    }

    // Codes the nodes first, first + 2, ... of a row. busy_ has one element for each of them.
    void code_row(const Pass& pass, int y, int first) {
        PyramidNode* const row = nodes_.row(y);
        const int count = predict_row(pass, y, first);
        for (int i = 0; i < count; ++i) {
            int steps = 0;
            if (busy_[i] == 0 && effort_of(row[first + 2 * i - 2]) == 0) {
                const int span = count_equal<std::uint8_t>(&busy_[i], count - i, 0);
                const int wanted = Coder::kReading ? 0 : run_length(pass, y, first + 2 * i, span, steps);
                const int length = modeller_.runs(pass).code_length(coder_, wanted, span);
                i += length;
                if (length == span) {
                    --i;
                    continue;
                }
                code_node(pass, first + 2 * i, y, true, steps);
            } else {
                code_node(pass, first + 2 * i, y, false, 0);
            }
        }
    }

    // Gives each node the value that a run would leave it with. A hole is part of any run.
    int predict_row(const Pass& pass, int y, int first) {
        PyramidNode* const row = nodes_.row(y);
        const int width = nodes_.width();
        const int level = pass.level();
        kernels_.interpolate({row, before_.empty() ? nullptr : before_.row(y), width,
                              pass.step * slice_.header.calm / 8, ladders_.top()},
                             pass, values_.data(), outlooks_.data());
        const std::uint8_t* const holes = slice_.holes.empty() ? nullptr : slice_.holes.row(y << level);
        const std::int32_t* const values = values_.data();
        const std::int32_t* const outlooks = outlooks_.data();
        const std::uint8_t* const reserved = ladders_.reserved();
        std::uint8_t* const busy = busy_.data();
        const int count = (width - first + 1) / 2;
        // One job a loop, so that the compiler can vectorise what needs no table.
        for (int i = 0; i < count; ++i) busy[i] = outlooks[first + 2 * i] & kBusy;
        for (int x = first; x < width; x += 2) row[x] = make_node(values[x]);
        if (ladders_.any_sparse() || reaches_invalid(values, width)) {
            for (int i = 0; i < count; ++i) {
                const int value = values[first + 2 * i];
                busy[i] |= (reserved[to_sample(value)] & (value % (1 << kFraction) == 0 ? 1 : 3)) != 0 ? 1 : 0;
            }
        }
        const int end = decoded_.width;
        for (int at = 0; holes != nullptr && (at += count_equal<std::uint8_t>(holes + at, end - at, 0)) < end;) {
            const int after = at + count_equal<std::uint8_t>(holes + at, end - at, 1);
            const int node = (at + (1 << level) - 1) >> level;
            for (int x = node + (node + first) % 2; x << level < after; x += 2) {
                row[x] = kHole;
                busy[x / 2] = 0;
            }
            at = after;
        }
        return count;
    }

    [[nodiscard]] bool reaches_invalid(const std::int32_t* values, int count) const {
        const int invalid = slice_.context.invalid;
        int found = 0;
        for (int x = 0; x < count; ++x) found |= to_sample(values[x]) == invalid ? 1 : 0;
        return found != 0;
    }

    // How many nodes from x on the encoder leaves as they are, and its correction of the one after them.
    int run_length(const Pass& pass, int y, int x, int span, int& steps) {
        const PyramidNode* const row = nodes_.row(y);
        for (int length = 0; length < span; ++length, x += 2) {
            const int kept = choices_.count_kept(row, x, y, span - length);
            length += kept;
            x += 2 * kept;
            if (length == span) break;
            choices_.visit(x, y);
            steps = choices_.steps(ladders_.from(value_of(row[x]), pass.step), kBreaksRun);
            if (steps != 0) return length;
        }
        return span;
    }

    void code_node(const Pass& pass, int x, int y, bool breaks_run, int steps) {
        PyramidNode* const here = nodes_.row(y) + x;
        if (is_hole(*here)) return;
        choices_.visit(x, y);
        const int outlook = outlooks_[x];
        const Prediction prediction =
            (outlook & kIrregular) != 0
                ? predict_irregular(here, before_.empty() ? nullptr : before_.row(y) + x, pass, last_)
                : Prediction{values_[x], outlook >> kUnrestShift, (outlook & kTemporal) != 0};
        const int centre =
            std::clamp(prediction.step ? code_side(here, pass, prediction) : prediction.smooth, 0, ladders_.top());
        const Ladder ladder = ladders_.from(centre, pass.step);

        modeller_.consider_correction(here, pass, prediction, ladder.start, ladder.unit, centre - ladder.start);
        if (!Coder::kReading && !breaks_run && !choices_.keeps(ladder.start)) {
            steps = choices_.steps(ladder, modeller_.probability(question::kDiffers));
        }
        const int wanted = steps;
        steps = breaks_run || modeller_.code(coder_, question::kDiffers, steps != 0) ? code_steps(steps) : 0;
        check_written<Coder>(steps == wanted, "a correction would be read as another");
        modeller_.conclude();

        last_ = steps == 0 ? ladder.start : ladder.at(steps);
        if (const int sample = to_sample(last_); sample == slice_.context.invalid) [[unlikely]] {
            const bool highest = sample == ladders_.top() >> kFraction;
            const bool above = sample == 0 || (!highest && coder_.bit(choices_.above_invalid(), kEven));
            last_ = (sample + (above ? 1 : -1)) << kFraction;
        }
        *here = make_node(last_, std::min(std::abs(steps), 2));
    }

    int code_side(const PyramidNode* here, const Pass& pass, const Prediction& prediction) {
        modeller_.consider_step(here, pass, prediction);
        const StepSide side = choices_.side(prediction, modeller_);
        int centre = prediction.smooth;
        if (!modeller_.code(coder_, pyramid_question::kBetween, side == StepSide::between)) {
            centre = modeller_.code(coder_, pyramid_question::kHigher, side == StepSide::high) ? prediction.high
                                                                                               : prediction.low;
        }
        modeller_.conclude();
        return centre;
    }

    int code_steps(int steps) {
        const auto ask = [&](int question, bool answer) { return modeller_.code(coder_, question, answer); };
        return code_other_rank(ask, 0, 1, steps, [&](int sign) {
            return sign * (2 + code_number(coder_, ask, pyramid_question::kSteps, std::abs(steps) - 2));
        });
    }

    Coder& coder_;
    Choices& choices_;
    PyramidModeller& modeller_;
    const PyramidSlice& slice_;
    View<Sample> decoded_;
    const PyramidKernels& kernels_ = pyramid_kernels();
    Ladders ladders_;
    PyramidLevel nodes_;
    PyramidLevel before_;
    std::vector<std::int32_t> values_;
    std::vector<std::int32_t> outlooks_;
    std::vector<std::uint8_t> busy_;
    int last_;  // the value of the last node that was not part of a run
};

}  // namespace segdepth::samples
