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
    static void start_row(const PyramidNode* /*nodes*/, int /*y*/, int /*parity*/, int /*count*/) {}
    static void visit(int /*i*/) {}
    static bool keeps(int /*value*/) { return true; }
    static int count_kept(int /*i*/, int most) { return most; }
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
          outlook_(decoded.width / 2 + 1),
          last_(slice.table[slice.table.size() / 2] << kFraction) {}

    void code() {
        const int top_level = static_cast<int>(std::bit_width(std::max(decoded_.width, decoded_.height) - 1U));
        for (int level = top_level; level >= 0; --level) {
            nodes_ = refine(nodes_, level, decoded_);
            if (slice_.header.temporal) before_ = sample_level(slice_.context.previous, level, slice_.context.invalid);
            if (level == top_level) {
                code_row(start_pass(2 * level)[0], 0);  // the corner alone
                continue;
            }
            const Pass diagonal = start_pass(2 * level + 1)[1];
            for (int y = 1; y < nodes_.height(); y += 2) code_row(diagonal, y);
            const std::array<Pass, 2> axial = start_pass(2 * level);
            for (int y = 0; y < nodes_.height(); ++y) code_row(axial[1 - y % 2], y);
        }
        for (int y = 0; y < decoded_.height; ++y) {
            kernels_.to_samples(nodes_.half(y, 0), nodes_.half(y, 1), decoded_.width, slice_.context.invalid,
                                decoded_.row(y));
        }
    }

private:
    // What the encoder assumes about a correction that breaks a run.
    static constexpr Probability kBreaksRun = 256;

    // For even columns and for odd ones.
    std::array<Pass, 2> start_pass(int index) {
        const int step = slice_.header.step_of(index);
        const std::array passes = {Pass(index, step, 0, nodes_.layout()), Pass(index, step, 1, nodes_.layout())};
        choices_.start_pass(passes[0]);
        return passes;
    }

    void code_row(const Pass& pass, int y) {
        const int count = nodes_.count(pass.parity);
        if (count == 0) return;
        row_ = nodes_.half(y, pass.parity);
        predict_row(pass, y, count);
        choices_.start_row(row_, y, pass.parity, count);
        for (int i = 0; i < count; ++i) {
            int steps = 0;
            bool breaks_run = false;
            if ((outlook_.busy[i] | effort_of(row_[i - 1])) == 0) {
                const int span = count_equal<std::uint8_t>(&outlook_.busy[i], count - i, 0);
                const int wanted = Coder::kReading ? 0 : run_length(pass, i, span, steps);
                const int length = modeller_.runs(pass).code_length(coder_, wanted, span);
                i += length;
                if (i == count) break;
                breaks_run = length < span;
            }
            code_node(pass, i, breaks_run, steps);
        }
    }

    // Gives each node the value that a run would leave it with. A hole is part of any run.
    void predict_row(const Pass& pass, int y, int count) {
        PyramidNode* const row = row_;
        std::uint8_t* const busy = outlook_.busy.data();
        const PyramidNode* const before = before_.empty() ? nullptr : before_.half(y, pass.parity);
        kernels_.interpolate(
            {row, before, count, pass.step * slice_.header.calm / 8, ladders_.top(), slice_.context.invalid}, pass,
            outlook_);
        if (ladders_.any_sparse()) {
            const std::uint8_t* const reserved = ladders_.reserved();
#pragma GCC unroll 4
            for (int i = 0; i < count; ++i) {
                const int value = value_of(row[i]);
                busy[i] |= reserved[to_sample(value)] > (value % (1 << kFraction) == 0 ? 1 : 0) ? 1 : 0;
            }
        }
        if (slice_.holes.empty()) return;
        const int level = pass.level();
        const std::uint8_t* const holes = slice_.holes.row(y << level);
        const auto first_from = [&](int x) { return (((x + (1 << level) - 1) >> level) + 1 - pass.parity) / 2; };
        const int end = decoded_.width;
        for (int at = 0; (at += count_equal<std::uint8_t>(holes + at, end - at, 0)) < end;) {
            const int after = at + count_equal<std::uint8_t>(holes + at, end - at, 1);
            std::fill(row + first_from(at), row + first_from(after), kHole);
            std::fill(busy + first_from(at), busy + first_from(after), 0);
            at = after;
        }
    }

    // How many nodes from the i-th on the encoder leaves as they are, and its correction of the one after them.
    int run_length(const Pass& pass, int i, int span, int& steps) {
        for (int length = 0; length < span; ++length) {
            length += choices_.count_kept(i + length, span - length);
            if (length == span) break;
            choices_.visit(i + length);
            steps = choices_.steps(ladders_.from(value_of(row_[i + length]), pass.step), kBreaksRun);
            if (steps != 0) return length;
        }
        return span;
    }

    [[gnu::always_inline]] void code_node(const Pass& pass, int i, bool breaks_run, int steps) {
        PyramidNode* const here = row_ + i;
        if (is_hole(*here)) return;
        choices_.visit(i);
        const Prediction prediction =
            outlook_.is_lonely(i) ? predict_lonely(here, pass) : outlook_.prediction(i, *here);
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

    [[nodiscard]] Prediction predict_lonely(const PyramidNode* here, const Pass& pass) const {
        const auto* const found = std::find_if(pass.neighbours.begin(), pass.neighbours.end(),
                                               [&](std::ptrdiff_t offset) { return !is_hole(here[offset]); });
        return {.smooth = found != pass.neighbours.end() ? value_of(here[*found]) : last_, .unrest = 8 * pass.step};
    }

    [[gnu::noinline]] int code_side(const PyramidNode* here, const Pass& pass, const Prediction& prediction) {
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

    [[gnu::noinline]] int code_steps(int steps) {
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
    PyramidNode* row_ = nullptr;  // the half that is being coded
    RowOutlook outlook_;
    int last_;  // the value of the last node that was not part of a run
};

}  // namespace segdepth::samples
