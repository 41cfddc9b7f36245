// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/restoration.h"

#include <cmath>

namespace segdepth {
namespace {

constexpr int kWindow = 8;  // pixels across, with the cell in the middle
constexpr int kNearTaps = kWindow * kWindow;
constexpr int kFarSide = 4;  // cells across, two apart
constexpr int kTaps = kNearTaps + kFarSide * kFarSide;
static_assert(kTaps + 2 == kRestorationInputs);

constexpr int kMirrorsX = 1;
constexpr int kMirrorsY = 2;
constexpr int kTransposes = 4;

// For each turn, where each place of a square comes from.
template <int kSide>
constexpr auto kTurned = [] {
    std::array<std::array<std::uint8_t, std::size_t{kSide} * kSide>, 8> places{};
    for (int turn = 0; turn < 8; ++turn) {
        for (int i = 0; i < kSide * kSide; ++i) {
            const int x = (turn & kTransposes) != 0 ? i / kSide : i % kSide;
            const int y = (turn & kTransposes) != 0 ? i % kSide : i / kSide;
            places[turn][i] = static_cast<std::uint8_t>(((turn & kMirrorsY) != 0 ? kSide - 1 - y : y) * kSide +
                                                        ((turn & kMirrorsX) != 0 ? kSide - 1 - x : x));
        }
    }
    return places;
}();

}  // namespace

int RestorationQuestion::place_of(int pixel) const { return kTurned<kCell>[turn][pixel]; }

std::array<float, kCellPixels> RestorationQuestion::answer(const RestorationWeights& weights) const {
    const std::array<std::int32_t, kCellPixels> sums = restoration_kernels().forward(weights, inputs);
    const float unit = scale * (1.0F / (1 << (kInputBits + kWeightBits)));
    std::array<float, kCellPixels> changes;
    for (int i = 0; i < kCellPixels; ++i) changes[place_of(i)] = static_cast<float>(sums[i]) * unit;
    return changes;
}

void Restoration::start(const Draft& picture, double step) {
    picture_ = &picture;
    step_ = static_cast<float>(step);
    measure_bends(picture, scratch_, bends_);
}

float Restoration::least_bend(int grade) const {
    return grade == 0 ? 0 : step_ * static_cast<float>(1 << grade) / 1024;
}

int Restoration::grade(int x, int y) const {
    int grade = 0;
    while (grade + 1 < kBendGrades && bends_(x, y) >= least_bend(grade + 1)) ++grade;
    return grade;
}

RestorationQuestion Restoration::question(int x, int y) const {
    const auto cell = [&](int right, int down) { return picture_->cells.clamped_row(y + down)[x + right]; };
    const float mean = cell(0, 0);
    std::array<float, kTaps> taps;
    std::array<float, kWindow> spreads{};
    for (int j = 0; j < kWindow; ++j) {
        const float* row = picture_->pixels.clamped_row(y * kCell - 2 + j) + (x * kCell - 2);
        for (int i = 0; i < kWindow; ++i) taps[j * kWindow + i] = row[i] - mean;
        for (int i = 0; i < kWindow; ++i) spreads[i] += std::abs(taps[j * kWindow + i]);
    }
    for (int j = 0; j < kFarSide; ++j) {
        for (int i = 0; i < kFarSide; ++i) taps[kNearTaps + j * kFarSide + i] = cell(2 * i - 3, 2 * j - 3) - mean;
    }
    const float scale = sum_of(spreads) / kNearTaps + 0.01F * step_;

    const float sign = (cell(-1, 0) + cell(1, 0)) + (cell(0, -1) + cell(0, 1)) < 4 * mean ? -1 : 1;
    const auto rise_across = [&](int down) { return cell(1, down) - cell(-1, down); };
    const auto rise_down = [&](int right) { return cell(right, 1) - cell(right, -1); };
    const float across = sign * binomial(rise_across(-1), rise_across(0), rise_across(1));
    const float down = sign * binomial(rise_down(-1), rise_down(0), rise_down(1));

    RestorationQuestion question;
    question.scale = sign * scale;
    question.turn = (across < 0 ? kMirrorsX : 0) + (down < 0 ? kMirrorsY : 0) +
                    (std::abs(across) > std::abs(down) ? kTransposes : 0);
    constexpr float kOne = 1 << kInputBits;
    const float factor = kOne / question.scale;
    std::array<std::int16_t, kTaps> values;
    for (int i = 0; i < kTaps; ++i) {
        const float value = taps[i] * factor;
        const float above = value > -kLargestInput ? value : -kLargestInput;
        values[i] = static_cast<std::int16_t>(above < kLargestInput ? above : kLargestInput);
    }
    for (int i = 0; i < kNearTaps; ++i) question.inputs[i] = values[kTurned<kWindow>[question.turn][i]];
    for (int i = kNearTaps; i < kTaps; ++i)
        question.inputs[i] = values[kNearTaps + kTurned<kFarSide>[question.turn][i - kNearTaps]];
    // The last two tell how the scale compares with the errors that the QP allows.
    question.inputs[kTaps] = static_cast<std::int16_t>(kOne * scale / (scale + 0.05F * step_));
    question.inputs[kTaps + 1] = static_cast<std::int16_t>(kOne * scale / (scale + 0.5F * step_));
    return question;
}

void Restoration::restore(RestorationChoice choice, const StillTiles& still, ThreadPool& pool, Draft& out) const {
    const RestorationWeights& weights = trained_restoration(choice.edges);
    const float least_asked = least_bend(choice.first_asked);
    const float least_kept = std::min(least_bend(2 * choice.smoothing), least_asked);
    out.resize(picture_->width(), picture_->height());
    const auto ask = [&](int x, int y) {
        const std::array<float, kCellPixels> changes = question(x, y).answer(weights);
        for (int j = 0; j < kCell; ++j) {
            float* pixels = &out.pixels(x * kCell, y * kCell + j);
            for (int i = 0; i < kCell; ++i) pixels[i] += changes[j * kCell + i];
        }
    };
    for_each_strip(pool, out.width(), out.height(), [&](Strip strip) {
        const float* const bends = bends_.row(strip.row);
        for_each_run(still, strip, [&](Strip run, bool kept) {
            restoration_kernels().smooth(picture_->pixels, bends, kept ? 0 : least_kept, run, out.pixels);
            const int end = kept ? 0 : cells_for(run.right);
            for (int x = run.left / kCell; x < end; ++x) {
                if (bends[x] >= least_asked) ask(x, strip.row);
            }
        });
        out.complete(strip.row);
    });
}

}  // namespace segdepth
