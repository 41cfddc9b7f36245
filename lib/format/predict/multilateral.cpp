// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/multilateral.h"

#include <cmath>
#include <vector>

#include "base/bands.h"
#include "format/predict/falloff.h"

namespace segdepth {
namespace {

// The cost of each difference up to the first that has no weight, which stands for all larger ones.
std::vector<int> difference_costs(double sigma, int most) {
    std::vector<int> costs{0};
    for (int difference = 1; difference <= most && costs.back() < kLastCost; ++difference) {
        costs.push_back(cost_of(difference / (2 * sigma)));
    }
    return costs;
}

class Filter {
public:
    Filter(DepthView depth, View<const std::uint8_t> luma, const MultilateralSettings& settings)
        : depth_(depth),
          luma_(luma),
          radius_(settings.radius),
          invalid_(settings.invalid),
          space_costs_(2 * radius_ + 1, 2 * radius_ + 1),
          depth_costs_(difference_costs(settings.sigma_depth, 65535)),
          luma_costs_(difference_costs(settings.sigma_luma, 255)) {
        luma_costs_.resize(256, kLastCost);
        for (int dy = -radius_; dy <= radius_; ++dy) {
            for (int dx = -radius_; dx <= radius_; ++dx) {
                const double distance = std::sqrt(static_cast<double>(dx * dx + dy * dy));
                space_costs_(dx + radius_, dy + radius_) = cost_of(distance / (2 * settings.sigma_space));
            }
        }
    }

    [[nodiscard]] Sample at(int x, int y) const {
        const int own = depth_(x, y);
        if (own == invalid_) return own;
        const int own_luma = luma_(x, y);
        const int last_difference = static_cast<int>(depth_costs_.size()) - 1;
        const int left = std::max(0, x - radius_);
        const int right = std::min(depth_.width - 1, x + radius_);
        std::int64_t total = 0;
        std::int64_t sum = 0;
        for (int v = std::max(0, y - radius_); v <= std::min(depth_.height - 1, y + radius_); ++v) {
            const int* space = space_costs_.row(v - y + radius_);
            for (int u = left; u <= right; ++u) {
                const int sample = depth_(u, v);
                if (sample == invalid_) continue;
                const std::int64_t weight =
                    weight_of(space[u - x + radius_] + luma_costs_[std::abs(luma_(u, v) - own_luma)] +
                              depth_costs_[std::min(std::abs(sample - own), last_difference)]);
                total += weight;
                sum += weight * sample;
            }
        }
        // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the pixel itself always has weight
        const auto mean = static_cast<int>((sum + total / 2) / total);
        return mean == invalid_ ? own : mean;
    }

private:
    DepthView depth_;
    View<const std::uint8_t> luma_;
    int radius_;
    int invalid_;
    Plane<int> space_costs_;
    std::vector<int> depth_costs_;
    std::vector<int> luma_costs_;
};

}  // namespace

void multilateral_filter(DepthView depth, View<const std::uint8_t> luma, View<const std::uint8_t> mask,
                         const MultilateralSettings& settings, View<Sample> out, ThreadPool& pool) {
    const Filter filter(depth, luma, settings);
    for_each_band(pool, depth.height, [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            for (int x = 0; x < depth.width; ++x) {
                out(x, y) = mask.empty() || mask(x, y) ? filter.at(x, y) : depth(x, y);
            }
        }
    });
}

}  // namespace segdepth
