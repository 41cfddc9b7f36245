// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/restoration.h"

#include "base/field_math.h"
#include "format/predict/restoration_kernels.h"

namespace segdepth {
namespace {

struct Tap {
    int blurs;  // how often the picture is blurred first
    int x;
    int y;
};

constexpr auto kTaps = [] {
    std::array<Tap, kRestorationTaps> taps{};
    std::size_t count = 0;
    for (int i = 0; i < 25; ++i) {
        if (i != 12) taps[count++] = {0, i % 5 - 2, i / 5 - 2};
    }
    // Rings of eight, with their centres in the two widest blurs.
    constexpr std::array<std::array<int, 2>, 3> kStraightAndDiagonal{{{4, 3}, {7, 5}, {14, 10}}};
    for (int ring = 0; ring < 3; ++ring) {
        for (int i = 0; i < 9; ++i) {
            const int distance = kStraightAndDiagonal[ring][i % 2 == 0 ? 1 : 0];
            if (i != 4 || ring > 0) taps[count++] = {ring + 1, (i % 3 - 1) * distance, (i / 3 - 1) * distance};
        }
    }
    return taps;
}();
constexpr int kReach = 14;

}  // namespace

void Restoration::start(const Field& picture, double step) {
    picture_ = &picture;
    step_ = static_cast<float>(step);
    blur(picture, 1, blurred_[0]);
    blur(blurred_[0], 2, blurred_[1]);
    blur(blurred_[1], 4, blurred_[2]);
}

bool Restoration::gather(int x, int y, RestorationInputs& inputs) const {
    // Less bending than this, in quantiser steps, is not worth the network's time.
    constexpr float kLeastBend = 0.01F;
    const int width = picture_->width();
    const RestorationKernels& kernels = restoration_kernels();
    if (!kernels.differs(blurred_[0].row(y) + x, blurred_[2].row(y) + x, kLeastBend * step_)) return false;

    std::array<const float*, kRestorationTaps> taps;
    const bool inside = x >= kReach && x + kRestorationGroup + kReach <= width;
    for (int i = 0; i < kRestorationTaps; ++i) {
        const Tap& tap = kTaps[i];
        const float* row = (tap.blurs == 0 ? *picture_ : blurred_[tap.blurs - 1]).clamped_row(y + tap.y);
        taps[i] = inside ? row + x + tap.x : inputs.values[i].data();
        for (int lane = 0; lane < kRestorationGroup && !inside; ++lane)
            inputs.values[i][lane] = row[std::clamp(x + lane + tap.x, 0, width - 1)];
    }
    kernels.normalise(picture_->row(y) + x, taps.data(), step_, inputs);
    return true;
}

void Restoration::restore(EdgeKind edges, Field& out) const {
    const RestorationWeights& weights = RestorationWeights::trained(edges);
    const Field& picture = *picture_;
    const RestorationKernels& kernels = restoration_kernels();
    out = picture;
    RestorationInputs inputs;
    RestorationLanes changes;
    for (int y = 0; y < picture.height(); ++y) {
        for (int x = 0; x < picture.width(); x += kRestorationGroup) {
            const int count = std::min(kRestorationGroup, picture.width() - x);
            if (!gather(x, y, inputs)) {
                // This takes out the terraces that rounding left.
                std::copy_n(blurred_[0].row(y) + x, count, out.row(y) + x);
                continue;
            }
            kernels.forward(weights, inputs, changes);
            for (int lane = 0; lane < count; ++lane) out(x + lane, y) += changes[lane];
        }
    }
}

}  // namespace segdepth
