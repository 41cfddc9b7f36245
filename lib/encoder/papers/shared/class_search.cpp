// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/shared/class_search.h"

#include <algorithm>
#include <cstdint>

namespace segdepth::methods {
namespace {

constexpr int kMaxRounds = 64;

// Of the values from the least up. A class is a range of them, which `ends` closes.
class Histogram {
public:
    Histogram(const Plane<int>& values, int least, int range) : counts_(range + 1, 0), sums_(range + 1, 0) {
        for (std::size_t i = 0; i < values.area(); ++i) ++counts_[values[i] - least + 1];
        for (int value = 0; value < range; ++value) {
            sums_[value + 1] = sums_[value] + counts_[value + 1] * value;
            counts_[value + 1] += counts_[value];
        }
    }

    // Also removes the empty classes.
    std::vector<double> means(std::vector<int>& ends) const {
        std::vector<double> means;
        int begin = 0;
        for (const int end : ends) {
            const std::int64_t count = counts_[end] - counts_[begin];
            if (count == 0) continue;
            ends[means.size()] = end;
            means.push_back(static_cast<double>(sums_[end] - sums_[begin]) / static_cast<double>(count));
            begin = end;
        }
        ends.resize(means.size());
        return means;
    }

private:
    std::vector<std::int64_t> counts_;  // both of the values below the index
    std::vector<std::int64_t> sums_;
};

}  // namespace

Classes classify(const Plane<int>& values, int count) {
    const auto [lowest, highest] = std::minmax_element(values.data(), values.data() + values.area());
    const int least = *lowest;
    const int range = *highest - least + 1;
    const Histogram histogram(values, least, range);

    std::vector<int> ends(count);
    for (int i = 0; i < count; ++i) ends[i] = range * (i + 1) / count;
    std::vector<double> means = histogram.means(ends);
    for (int round = 0; round < kMaxRounds; ++round) {
        const std::vector<int> before = ends;
        for (std::size_t i = 0; i + 1 < ends.size(); ++i) ends[i] = static_cast<int>((means[i] + means[i + 1]) / 2) + 1;
        means = histogram.means(ends);
        if (ends == before) break;
    }

    Classes classes{{}, Plane<std::uint8_t>(values.width(), values.height())};
    std::vector<std::uint8_t> class_of;
    for (std::size_t i = 0; i < ends.size(); ++i) {
        classes.levels.push_back(least + static_cast<int>(means[i] + 0.5));
        class_of.resize(ends[i], static_cast<std::uint8_t>(i));
    }
    for (std::size_t i = 0; i < values.area(); ++i) classes.map[i] = class_of[values[i] - least];
    return classes;
}

}  // namespace segdepth::methods
