// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/borders.h"

#include <array>
#include <cmath>

#include "base/portable_math.h"
#include "format/regions/contours/contour_network.h"

namespace segdepth {
namespace {

// Borders arrive in long series, so most can join one of the last few seen.
class BorderList {
public:
    explicit BorderList(std::vector<Border>& borders) : borders_(borders) { borders.clear(); }

    void add(int a, int b, float bits, float contrast) {
        if (a > b) std::swap(a, b);
        std::size_t& recent = recent_[(a * 61U + b) % recent_.size()];
        if (recent < borders_.size() && borders_[recent].a == a && borders_[recent].b == b) {
            borders_[recent].bits += bits;
            borders_[recent].contrast += contrast;
        } else {
            recent = borders_.size();
            borders_.push_back({a, b, bits, contrast});
        }
    }

private:
    std::vector<Border>& borders_;
    std::array<std::size_t, 2048> recent_{};
};

}  // namespace

void estimate_borders(const Partition& partition, const SearchTarget& target, float surcharge,
                      std::vector<Border>& borders) {
    // What a crack will cost once rerouted, in bits and in error together. Across a low step the router draws cheap
    // straight lines; across a high one the contour stays exact, at about a bit a crack. The step is measured in units
    // of sqrt(lambda).
    constexpr double kLeastBits = 0.15;
    constexpr double kBitsAtUnitStep = 0.6;
    constexpr double kExponent = 0.8;
    constexpr int kPerUnit = 16;
    static const auto crack_bits = [] {
        std::array<float, 4 * kPerUnit> table{};
        for (std::size_t i = 0; i < table.size(); ++i) {
            const double power = portable_exp2(kExponent * portable_log2((static_cast<double>(i) + 0.5) / kPerUnit));
            table[i] = static_cast<float>(std::min(kLeastBits + kBitsAtUnitStep * power, 1.0));
        }
        return table;
    }();
    const auto scale = static_cast<float>(kPerUnit / std::sqrt(target.lambda));
    BorderList list(borders);
    float bits = 0;
    float contrast = 0;
    const auto add_crack = [&](Point one, Point other) {
        auto height = static_cast<float>(std::abs(target.depth(one.x, one.y) - target.depth(other.x, other.y)));
        if (!target.weights.empty()) height *= std::sqrt((target.weight(one) + target.weight(other)) / 2);
        bits += surcharge + crack_bits[static_cast<std::size_t>(std::min(height * scale, crack_bits.size() - 1.0F))];
        contrast += height;
    };
    for (int y = 0; y < partition.height(); ++y) {
        const auto runs = partition.row(y);
        for (std::size_t i = 1; i < runs.size(); ++i) {
            bits = contrast = 0;
            add_crack({runs[i].begin - 1, y}, {runs[i].begin, y});
            list.add(runs[i - 1].region, runs[i].region, bits, contrast);
        }
        if (y == 0) continue;
        partition.for_each_overlap(y, [&](const Run& upper, const Run& lower, int begin, int end) {
            if (upper.region == lower.region) return;
            bits = contrast = 0;
            for (int x = begin; x < end; ++x) add_crack({x, y - 1}, {x, y});
            list.add(upper.region, lower.region, bits, contrast);
        });
    }
}

void measure_borders(const LabelPlane& labels, const Contours& contours, const SearchTarget& target,
                     std::vector<Border>& borders) {
    BorderList list(borders);
    const ContourNetwork network(target.hints);
    for (const Stroke& stroke : contours.strokes) {
        Trail trail;
        Point at = stroke.start;
        for (const int move : contours.moves_of(stroke)) {
            const Point left = pixel_on_left(at, move);
            const Point right = pixel_on_right(at, move);
            const Hint hint = target.hints.at(at);
            const float bits = network.costs(trail, hint)[move];
            const auto height =
                static_cast<float>(std::abs(target.depth(left.x, left.y) - target.depth(right.x, right.y)));
            list.add(labels(left.x, left.y), labels(right.x, right.y), bits, height);
            trail = trail.after(move, hint);
            at = at + kSteps[move];
        }
    }
}

void BorderGatherer::gather(int regions, std::vector<Border>& borders) {
    places_.assign(regions + 1, 0);
    for (Border& border : borders) {
        if (border.a > border.b) std::swap(border.a, border.b);
        if (border.a != border.b) ++places_[border.a + 1];
    }
    for (int region = 0; region < regions; ++region) places_[region + 1] += places_[region];
    sorted_.resize(places_[regions]);
    for (const Border& border : borders) {
        if (border.a != border.b) sorted_[places_[border.a]++] = border;
    }

    borders.clear();
    places_.assign(regions, -1);  // now, for each b, its latest border
    for (const Border& border : sorted_) {
        int& place = places_[border.b];
        if (place >= 0 && borders[place].a == border.a) {
            borders[place].bits += border.bits;
            borders[place].contrast += border.contrast;
            for (int i = 0; i < kMaxReferences; ++i) borders[place].benefits[i] += border.benefits[i];
        } else {
            place = static_cast<int>(borders.size());
            borders.push_back(border);
        }
    }
}

}  // namespace segdepth
