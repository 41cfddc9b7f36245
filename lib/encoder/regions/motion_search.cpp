// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/motion_search.h"

#include <algorithm>
#include <cstdlib>

#include "encoder/regions/moments.h"
#include "encoder/regions/padding.h"

namespace segdepth {
namespace {

// A surface mends an even offset cheaply, so this share of its error is forgiven.
constexpr float kForgivenOffset = 0.95F;
// A ragged field also breaks the predicted edges, so its bits count several times.
constexpr double kVectorBitWeight = 7;
// Errors above this many quantiser steps get a region of their own, at much the same cost whatever their size.
constexpr double kLargestError = 0.18;
constexpr float kSplitBits = 2;
constexpr float kLeastSplitBlockBits = 16;  // a block that costs less is not tried in quarters

// Estimates of what the syntax spends on a vector.
float vector_bits(const std::array<Point, 2>& neighbours, Point vector) {
    constexpr float kFirstNeighbourBits = 1;
    constexpr float kSecondNeighbourBits = 2.5F;
    constexpr float kNewVectorBits = 5;
    if (vector == neighbours[0]) return kFirstNeighbourBits;
    if (vector == neighbours[1]) return kSecondNeighbourBits;
    const Point change = vector - neighbours[0];
    return kNewVectorBits + 2 * rough_log2(static_cast<float>((1 + std::abs(change.x)) * (1 + std::abs(change.y))));
}

}  // namespace

float MotionSearch::error(const Box& blocks, Point vector, int row_step) const {
    float total = 0;
    for (int y = blocks.top * kMotionBlock; y < blocks.bottom * kMotionBlock; y += kMotionBlock) {
        for (int x = blocks.left * kMotionBlock; x < blocks.right * kMotionBlock; x += kMotionBlock) {
            const int rows = kMotionBlock / row_step;
            const BlockSums sums = kernels_->compare_block(&source_(x, y), std::ptrdiff_t{row_step} * source_.width(),
                                                           &previous_(x + kRange + vector.x, y + kRange + vector.y),
                                                           std::ptrdiff_t{row_step} * previous_.width(), rows, limit_);
            const auto sum = static_cast<float>(sums.differences);
            total += static_cast<float>(sums.squares) -
                     kForgivenOffset * sum * sum / static_cast<float>(rows * kMotionBlock);
        }
    }
    return total * static_cast<float>(row_step);
}

// Gives the cost of the block, whole or split, and leaves its vectors in the field.
float MotionSearch::search_block(MotionField& field, int tier, Point at,
                                 Point inherited) {  // NOLINT(misc-no-recursion)
    const Box box =
        Box{at.x, at.y, at.x + (1 << tier), at.y + (1 << tier)}.within({0, 0, field.width(), field.height()});
    if (box.empty()) return 0;
    const std::array<Point, 2> neighbours = neighbours_of(field, at);
    const int row_step = tier >= 3 ? 4 : tier == 2 ? 2 : 1;
    Point best = neighbours[0];
    float least = error(box, best, row_step) + lambda_ * vector_bits(neighbours, best);
    const auto consider = [&](Point vector) {
        const float price = lambda_ * vector_bits(neighbours, vector);
        if (vector == best || price >= least || std::abs(vector.x) > kRange || std::abs(vector.y) > kRange)
            return false;
        const float cost = error(box, vector, row_step) + price;
        if (cost >= least) return false;
        least = cost;
        best = vector;
        return true;
    };
    for (const Point vector :
         {neighbours[1], inherited, last_field_((box.left + box.right) / 2, (box.top + box.bottom) / 2), Point{}})
        consider(vector);
    for (int stride = tier >= 3 ? 8 : 2; stride > 0;) {
        const Point centre = best;
        for (const Point step : kSteps) consider(centre + Point{step.x * stride, step.y * stride});
        if (best == centre && stride == 1) {
            for (const Point step : {Point{1, 1}, Point{1, -1}, Point{-1, 1}, Point{-1, -1}}) consider(centre + step);
        }
        if (best == centre) stride /= 2;
    }

    if (row_step > 1) least = error(box, best, 1) + lambda_ * vector_bits(neighbours, best);
    if (tier > 0 && least > kLeastSplitBlockBits * lambda_) {
        float split = kSplitBits * lambda_;
        for (int i = 0; i < 4 && split < least; ++i) {
            split += search_block(field, tier - 1, at + Point{i % 2 << (tier - 1), i / 2 << (tier - 1)}, best);
        }
        if (split < least) return split;
    }
    for (int y = box.top; y < box.bottom; ++y) std::fill_n(&field(box.left, y), box.width(), best);
    return least;
}

void MotionSearch::search(const SearchTarget& target, DepthView previous, int top, MotionField& field) {
    field.assign(motion_blocks(target.depth.width), motion_blocks(target.depth.height), {});
    if (last_field_.empty()) last_field_ = field;
    source_.resize(field.width() * kMotionBlock, field.height() * kMotionBlock);
    previous_.resize(source_.width() + 2 * kRange, source_.height() + 2 * kRange);
    copy_padded(target.depth, {}, source_);
    copy_padded(previous, {-kRange, top - kRange}, previous_);
    lambda_ = static_cast<float>(target.lambda * kVectorBitWeight);
    limit_ = static_cast<int>(std::clamp(target.step * kLargestError, 2.0, double{kMaxBlockDifference}));

    constexpr int kLargest = 1 << (kMotionTiers - 1);
    for (int y = 0; y < field.height(); y += kLargest) {
        for (int x = 0; x < field.width(); x += kLargest) search_block(field, kMotionTiers - 1, {x, y}, {});
    }
    last_field_ = field;
}

}  // namespace segdepth
