// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/settled_blocks.h"

#include <limits>
#include <numeric>

namespace segdepth {
namespace {

constexpr int kBlock = 8;  // pixels across
// A block stays settled until its error has grown by what so many bits are worth.
constexpr double kSettledBits = 3;
constexpr double kLeastShare = 0.4;

int blocks_for(int pixels) { return (pixels + kBlock - 1) / kBlock; }

}  // namespace

void SettledBlocks::measure(const SearchTarget& target, DepthView picture) {
    const int width = picture.width;
    errors_.resize(blocks_for(width), blocks_for(picture.height));
    for (int row = 0; row < errors_.height(); ++row) {
        columns_.assign(static_cast<std::size_t>(errors_.width()) * kBlock, 0);
        float* const columns = columns_.data();
        for (int y = row * kBlock; y < std::min((row + 1) * kBlock, picture.height); ++y) {
            const Sample* const wanted = target.depth.row(y);
            const Sample* const got = picture.row(y);
            const auto square = [&](int x) {
                const auto difference = static_cast<float>(wanted[x] - got[x]);
                return difference * difference;
            };
            if (target.weights.empty()) {
                for (int x = 0; x < width; ++x) columns[x] += square(x);
            } else {
                const float* const weights = target.weights.row(y);
                for (int x = 0; x < width; ++x) columns[x] += weights[x] * square(x);
            }
        }
        const float* first = columns;
        for (int x = 0; x < errors_.width(); ++x, first += kBlock)
            errors_(x, row) = std::accumulate(first, first + kBlock, 0.0F);
    }
}

void SettledBlocks::find(const SearchTarget& target, DepthView previous) {
    count_ = 0;
    lost_bits_ = std::numeric_limits<double>::infinity();
    // A finer QP asks for a better picture of what is still, too.
    if (previous.empty() || coded_errors_.empty() || target.lambda < coded_lambda_) return;
    measure(target, previous);
    settled_.resize(errors_.width(), errors_.height());
    lost_bits_ = 0;
    for (std::size_t i = 0; i < errors_.area(); ++i) {
        const double bits = (errors_[i] - coded_errors_[i]) / target.lambda;
        count_ += settled_[i] = bits <= kSettledBits ? 1 : 0;
        lost_bits_ += bits;
    }
}

bool SettledBlocks::are_many() const {
    return count_ > 0 && static_cast<double>(count_) >= kLeastShare * static_cast<double>(settled_.area());
}

DepthView SettledBlocks::cover(DepthView depth) {
    covered_.resize(depth.width, depth.height);
    copy(depth, covered_.view());
    for (int y = 0; y < depth.height; ++y) {
        const std::uint8_t* settled = settled_.row(y / kBlock);
        for (int x = 0; x < depth.width; x += kBlock, ++settled) {
            if (*settled != 0)
                std::fill_n(&covered_(x, y), std::min(kBlock, depth.width - x), std::numeric_limits<Sample>::max());
        }
    }
    return covered_.view();
}

void SettledBlocks::remember(const SearchTarget& target, DepthView decoded, bool all) {
    measure(target, decoded);
    if (all) {
        coded_errors_ = errors_;
        coded_lambda_ = target.lambda;
        return;
    }
    for (std::size_t i = 0; i < errors_.area(); ++i)
        coded_errors_[i] = settled_[i] != 0 ? std::min(coded_errors_[i], errors_[i]) : errors_[i];
}

}  // namespace segdepth
