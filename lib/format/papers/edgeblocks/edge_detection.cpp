// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/edgeblocks/edge_detection.h"

#include <array>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <optional>
#include <vector>

#include "base/portable_math.h"
#include "format/regions/contours/cracks.h"

namespace segdepth::methods {
namespace {

constexpr std::array<Point, 8> kAround{{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};
constexpr int kRingSteps = 8;

// Not normalised.
double gaussian(double squared_distance, double sigma) {
    return portable_exp2(-squared_distance / (2 * sigma * sigma) * std::numbers::log2e);
}

struct GaussianTaps {
    explicit GaussianTaps(double sigma) : radius(static_cast<int>(3 * sigma + 0.5)) {
        double total = 0;
        double moment = 0;
        for (int i = -radius; i <= radius; ++i) {
            total += gaussian(i * i, sigma);
            moment += i * i * gaussian(i * i, sigma);
        }
        for (int i = -radius; i <= radius; ++i) {
            smooth.push_back(static_cast<float>(gaussian(i * i, sigma) / total));
            derive.push_back(static_cast<float>(i * gaussian(i * i, sigma) / moment));
        }
    }

    int radius;
    std::vector<float> smooth;
    std::vector<float> derive;  // gives 1 on a slope of one level a pixel
};

Plane<float> convolve(const Plane<int>& picture, const std::vector<float>& down, const std::vector<float>& across) {
    const int radius = static_cast<int>(down.size()) / 2;
    const int width = picture.width();
    Plane<float> out(width, picture.height(), 0);
    std::vector<float> line(width + 2 * radius);
    for (int y = 0; y < picture.height(); ++y) {
        std::fill(line.begin(), line.end(), 0.0F);
        for (int tap = 0; tap <= 2 * radius; ++tap) {
            const int* row = &picture.view().clamped(0, y + tap - radius);
            for (int x = 0; x < width; ++x) line[x + radius] += down[tap] * static_cast<float>(row[x]);
        }
        std::fill_n(line.begin(), radius, line[radius]);
        std::fill_n(line.end() - radius, radius, line[radius + width - 1]);
        float* row = out.row(y);
        for (int tap = 0; tap <= 2 * radius; ++tap) {
            for (int x = 0; x < width; ++x) row[x] += across[tap] * line[x + tap];
        }
    }
    return out;
}

// The positive part of a difference of Gaussians. It is smooth, so a grid as fine as sigma samples it well, and the
// time does not grow with sigma.
class Ring {
public:
    explicit Ring(double sigma) {
        const int spacing = static_cast<int>(std::ceil(sigma));
        double total = 0;
        for (int v = -kRingSteps; v <= kRingSteps; ++v) {
            for (int u = -kRingSteps; u <= kRingSteps; ++u) {
                const int squared = (u * u + v * v) * spacing * spacing;
                const double weight = gaussian(squared, 4 * sigma) / 16 - gaussian(squared, sigma);
                if (weight <= 0 || u * u + v * v > kRingSteps * kRingSteps) continue;
                taps_.push_back({{u * spacing, v * spacing}, weight});
                total += weight;
            }
        }
        for (Tap& tap : taps_) tap.weight /= total;
    }

    [[nodiscard]] double mean(View<const float> values, Point centre) const {
        double sum = 0;
        for (const Tap& tap : taps_)
            sum += tap.weight * values.clamped(centre.x + tap.offset.x, centre.y + tap.offset.y);
        return sum;
    }

private:
    struct Tap {
        Point offset;
        double weight;
    };
    std::vector<Tap> taps_;
};

// The nearest of the four lines through a pixel's neighbours.
Point direction_of(float across, float down) {
    if (12 * std::abs(down) <= 5 * std::abs(across)) return {1, 0};
    if (12 * std::abs(across) <= 5 * std::abs(down)) return {0, 1};
    return {(across > 0) == (down > 0) ? 1 : -1, 1};
}

bool is_edge(const EdgeMap& edges, Point at) { return edges.contains(at.x, at.y) && edges(at.x, at.y) != 0; }

// For a loose end, the direction in which its edge was going.
std::optional<Point> heading_of_end(const EdgeMap& edges, Point at) {
    Point heading;
    int neighbours = 0;
    int runs = 0;
    for (int i = 0; i < 8; ++i) {
        if (!is_edge(edges, at + kAround[i])) continue;
        ++neighbours;
        runs += is_edge(edges, at + kAround[(i + 1) % 8]) ? 0 : 1;
        heading = heading - kAround[i];
    }
    return runs == 1 && neighbours <= 2 ? std::optional(heading) : std::nullopt;
}

// The offset of the nearest edge pixel within 60 degrees of the heading. Another end counts as half as far.
std::optional<Point> link_target(const EdgeMap& edges, Point end, Point heading, int radius) {
    std::optional<Point> best;
    int least = 0;
    for (int v = -radius; v <= radius; ++v) {
        for (int u = -radius; u <= radius; ++u) {
            const int ahead = u * heading.x + v * heading.y;
            const int squared = u * u + v * v;
            if (ahead <= 0 || 4 * ahead * ahead < squared * (heading.x * heading.x + heading.y * heading.y)) continue;
            if (!is_edge(edges, end + Point{u, v})) continue;
            const int cost = heading_of_end(edges, end + Point{u, v}) ? squared : 4 * squared;
            if (best && cost >= least) continue;
            best = Point{u, v};
            least = cost;
        }
    }
    return best;
}

}  // namespace

EdgeMap detect_edges(const Plane<int>& picture, const EdgeSettings& settings) {
    const GaussianTaps taps(settings.sigma);
    const Plane<float> across = convolve(picture, taps.smooth, taps.derive);
    const Plane<float> down = convolve(picture, taps.derive, taps.smooth);
    Plane<float> magnitudes(picture.width(), picture.height());
    for (std::size_t i = 0; i < picture.area(); ++i)
        magnitudes[i] = std::sqrt(across[i] * across[i] + down[i] * down[i]);

    const View<const float> gradient = magnitudes.view();
    const Ring ring(settings.sigma);
    EdgeMap weak(picture.width(), picture.height(), 0);
    EdgeMap edges = weak;
    std::vector<Point> pending;
    for (int y = 0; y < picture.height(); ++y) {
        for (int x = 0; x < picture.width(); ++x) {
            const float own = gradient(x, y);
            if (2 * own < settings.threshold) continue;
            // On a sharp step two pixels tie but for rounding; the margin gives the edge to the first.
            const Point step = direction_of(across(x, y), down(x, y));
            if (own <= gradient.clamped(x - step.x, y - step.y) * 1.001F ||
                own * 1.001F < gradient.clamped(x + step.x, y + step.y))
                continue;
            const double strength = settings.alpha > 0 ? own - settings.alpha * ring.mean(gradient, {x, y}) : own;
            weak(x, y) = 2 * strength >= settings.threshold ? 1 : 0;
            if (strength >= settings.threshold) pending.push_back({x, y});
        }
    }
    while (!pending.empty()) {
        const Point at = pending.back();
        pending.pop_back();
        if (!is_edge(weak, at) || is_edge(edges, at)) continue;
        edges(at.x, at.y) = 1;
        for (const Point step : kAround) pending.push_back(at + step);
    }
    return edges;
}

void link_edges(EdgeMap& edges, int radius) {
    const EdgeMap found = edges;
    for (int y = 0; y < found.height(); ++y) {
        for (int x = 0; x < found.width(); ++x) {
            if (found(x, y) == 0) continue;
            const std::optional<Point> heading = heading_of_end(found, {x, y});
            const std::optional<Point> target = heading ? link_target(found, {x, y}, *heading, radius) : std::nullopt;
            if (!target) continue;
            const int length = std::max(std::abs(target->x), std::abs(target->y));
            for (int i = 1; i < length; ++i) {
                const auto along = [&](int from, int offset) {
                    return (2 * (from * length + offset * i) + length) / (2 * length);
                };
                edges(along(x, target->x), along(y, target->y)) = 1;
            }
        }
    }
}

}  // namespace segdepth::methods
