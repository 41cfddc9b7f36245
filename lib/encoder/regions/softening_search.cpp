// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/softening_search.h"

#include <algorithm>
#include <cmath>

#include "format/regions/relief/window_kernels.h"

namespace segdepth {

// A ramp on a sharp step would put flying pixels in the air between two surfaces. So a step may be softened only if
// it is about as small as the errors that this QP allows anyway, or if the source itself climbs in several steps.
bool SofteningSearch::may_soften(const SearchTarget& target, const Contours& contours, const Stretch& stretch) const {
    constexpr int kReach = 4;
    constexpr float kLeastSoftShare = 0.95F;  // the ends of a stretch may touch sharp steps
    constexpr double kSmallStep = 0.3;        // in quantiser steps
    constexpr float kSharpShare = 0.8F;       // of the step, climbed between two pixels of the source
    const auto small = static_cast<float>(kSmallStep * target.step);
    int soft = 0;
    Point at = stretch.start;
    for (int i = 0; i < stretch.length; ++i) {
        const int move = contours.moves[stretch.first + i];
        const float height = std::abs(softening_.heights(stretch)[i]);
        const Point across = kSteps[(move + 1) & 3];
        Point pixel = pixel_on_left(at, move) - Point{across.x * kReach, across.y * kReach};
        int steepest = 0;
        for (int k = 0; k <= 2 * kReach && height > small; ++k, pixel = pixel + across) {
            const Point next = pixel + across;
            steepest = std::max(
                steepest, std::abs(target.depth.clamped(pixel.x, pixel.y) - target.depth.clamped(next.x, next.y)));
        }
        soft += static_cast<float>(steepest) < kSharpShare * height || height <= small ? 1 : 0;
        at = at + kSteps[move];
    }
    return static_cast<float>(soft) >= kLeastSoftShare * static_cast<float>(stretch.length);
}

void SofteningSearch::draw(const Contours& contours, const Stretch& stretch, int softness) {
    const Box box = Softening::reach(contours, stretch, softness);
    trial_.corner = {box.left - kWindowOverrun, box.top};
    trial_.box = box.within({0, 0, errors_.width(), errors_.height()});
    trial_.values.assign((box.width() / kWindowOverrun + 3) * kWindowOverrun, box.height() + 1, 0);
    softening_.add(contours, stretch, softness, trial_.values.data(), trial_.values.width(), Point{} - trial_.corner);
}

float SofteningSearch::error_change(const SearchTarget& target) const {
    const Box& box = trial_.box;
    const WindowKernels& kernels = window_kernels();
    float change = 0;
    for (int y = box.top; y < box.bottom; ++y) {
        change +=
            kernels.squared_error_change(&errors_(box.left, y), trial_.row(y),
                                         target.weights.empty() ? nullptr : &target.weights(box.left, y), box.width());
    }
    return change;
}

void SofteningSearch::apply(const Correction& correction, float sign) {
    const Box& box = correction.box;
    for (int y = box.top; y < box.bottom; ++y) {
        float* errors = &errors_(box.left, y);
        const float* values = correction.row(y);
        for (int x = 0; x < box.width(); ++x) errors[x] -= sign * values[x];
    }
}

void SofteningSearch::choose(const SearchTarget& target, const Contours& contours, DepthView painted,
                             SofteningModels models, const SofteningEffort& effort,
                             std::vector<std::uint8_t>& softnesses) {
    softening_.measure(contours, painted, target.step);
    const auto stretches = softening_.stretches();
    softnesses.assign(stretches.size(), 0);
    if (stretches.empty()) return;
    errors_.resize(painted.width, painted.height);
    for (int y = 0; y < painted.height; ++y) {
        std::transform(target.depth.row(y), target.depth.row(y) + painted.width, painted.row(y), errors_.row(y),
                       [](int wanted, int got) { return static_cast<float>(wanted - got); });
    }

    const auto lambda = static_cast<float>(target.lambda);
    double total = 0;
    for (int sweep = 0; sweep < effort.sweeps; ++sweep) {
        total = 0;
        BitCounter learner;
        for (std::size_t i = 0; i < stretches.size(); ++i) {
            const Stretch& stretch = stretches[i];
            auto& model = models.after(i > 0 ? softnesses[i - 1] : 0, stretch);
            float least = lambda * model.cost(0);
            if (softnesses[i] != 0) {
                draw(contours, stretch, softnesses[i]);
                apply(trial_, -1);
            }
            softnesses[i] = 0;
            if (may_soften(target, contours, stretch)) {
                // The error falls and then rises with the softness.
                float last = 0;
                for (int softness = 1; softness < kSoftnesses; ++softness) {
                    draw(contours, stretch, softness);
                    const float change =
                        error_change(target) + lambda * effort.bits_for_pixel *
                                                   static_cast<float>(stretch.length * Softening::stamp_area(softness));
                    if (change + lambda * model.cost(softness) < least) {
                        least = change + lambda * model.cost(softness);
                        softnesses[i] = static_cast<std::uint8_t>(softness);
                        std::swap(trial_, best_);
                    }
                    if (change >= last) break;
                    last = change;
                }
            }
            if (softnesses[i] != 0) apply(best_, 1);
            model.code(learner, softnesses[i]);
            total += least;
        }
    }
    if (total >= 0) softnesses.clear();
}

}  // namespace segdepth
