// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/hierarchy/plane_search.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <random>

#include "format/papers/shared/trigonometry.h"

namespace segdepth::methods {
namespace {

// Larger sets are sampled evenly.
constexpr std::size_t kScoredPoints = 48;
constexpr std::size_t kFittedPoints = 1024;

constexpr double kSteepest = 32;  // the tangent of the angle between a plane's normal and the line of sight
constexpr double kFarthestLevel = 1 << 29;

template <class Visit>
void sample_evenly(std::span<const ScenePoint> points, std::size_t most, Visit visit) {
    const std::size_t count = std::min(points.size(), most);
    const std::uint64_t stride = (std::uint64_t{points.size()} << 16) / count;
    for (std::size_t i = 0; i < count; ++i) visit(points[(i * stride + stride / 2) >> 16]);
}

double squared_miss(const ScenePlane& plane, const ScenePoint& point) {
    const double miss = nearness_on(plane, point.x, point.y) - point.nearness;
    return point.weight * miss * miss;
}

// The step of a turn of `turn` steps that is nearest to the direction (x, y).
int angle_of(double x, double y, int turn) {
    const auto along = [&](int angle) { return x * cosine_of_turn(angle, turn) + y * sine_of_turn(angle, turn); };
    int best = x < 0 ? turn / 2 : 0;
    for (int step = turn / 4; step > 0; step /= 2) {
        const int other = along(best + step) > along(best - step) ? best + step : best - step;
        if (along(other) > along(best)) best = other;
    }
    return (best + turn) % turn;
}

}  // namespace

PointSets points_of(const Partition& partition, DepthView depth, const ViewGeometry& geometry) {
    PointSets sets{std::vector<ScenePoint>(depth.area()), std::vector<int>(partition.regions() + 1, 0)};
    for (int y = 0; y < depth.height; ++y) {
        for (const Run& run : partition.row(y)) sets.starts[run.region + 1] += run.end - run.begin;
    }
    std::partial_sum(sets.starts.begin(), sets.starts.end(), sets.starts.begin());
    std::vector<int> next = sets.starts;
    for (int y = 0; y < depth.height; ++y) {
        for (const Run& run : partition.row(y)) {
            for (int x = run.begin; x < run.end; ++x) {
                const double nearness = geometry.nearness(x, y, depth(x, y));
                const double step = geometry.nearness(x, y, depth(x, y) + 1) - nearness;
                // The limits keep every sum finite, whatever the cameras say.
                sets.points[next[run.region]++] = {static_cast<float>(x), static_cast<float>(y),
                                                   static_cast<float>(std::min(1e15, nearness)),
                                                   static_cast<float>(1 / std::max(1e-30, step * step))};
            }
        }
    }
    return sets;
}

PlaneMoments::PlaneMoments(std::span<const ScenePoint> points) {
    for (const ScenePoint& point : points) add(point);
}

void PlaneMoments::add(const ScenePoint& point) {
    const Vector3 place{point.x, point.y, 1};
    const double nearness = point.nearness;
    for (int i = 0; i < 3; ++i) {
        const double weighted = point.weight * place[i];
        for (int j = 0; j < 3; ++j) shape_[i][j] += weighted * place[j];
        data_[i] += weighted * nearness;
    }
    energy_ += point.weight * nearness * nearness;
}

PlaneMoments PlaneMoments::operator+(const PlaneMoments& other) const {
    PlaneMoments sum = *this;
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) sum.shape_[i][j] += other.shape_[i][j];
        sum.data_[i] += other.data_[i];
    }
    sum.energy_ += other.energy_;
    return sum;
}

ScenePlane PlaneMoments::least_squares() const {
    const double weight = shape_[2][2];
    if (!(weight > 0)) return {};
    const double x = shape_[0][2] / weight;
    const double y = shape_[1][2] / weight;
    const double mean = data_[2] / weight;
    // The ridge leaves a plane level in any direction in which its points do not spread.
    constexpr double kRidge = 1e-3;
    const double xx = shape_[0][0] / weight - x * x + kRidge;
    const double xy = shape_[0][1] / weight - x * y;
    const double yy = shape_[1][1] / weight - y * y + kRidge;
    const double along_x = data_[0] / weight - x * mean;
    const double along_y = data_[1] / weight - y * mean;
    const double determinant = xx * yy - xy * xy;
    if (!(determinant > 0)) return {0, 0, mean};
    const double a = (along_x * yy - along_y * xy) / determinant;
    const double b = (along_y * xx - along_x * xy) / determinant;
    return {a, b, mean - a * x - b * y};
}

ScenePlane PlaneMoments::codable(const ScenePlane& plane, double focal) const {
    const double weight = shape_[2][2];
    if (!(weight > 0)) return plane;
    const double x = shape_[0][2] / weight;
    const double y = shape_[1][2] / weight;
    const double centre = nearness_on(plane, x, y);
    const double slope = std::sqrt(plane[0] * plane[0] + plane[1] * plane[1]);
    const double most = kSteepest * std::abs(centre) / focal;
    if (slope <= most) return plane;
    const double a = plane[0] * most / slope;
    const double b = plane[1] * most / slope;
    return {a, b, centre - a * x - b * y};
}

double PlaneMoments::error(const ScenePlane& plane) const {
    return energy_ - 2 * dot(plane, data_) + product(plane, plane);
}

ScenePlane fit_plane(std::span<const ScenePoint> points, const RansacSettings& settings) {
    if (settings.iterations == 0 || points.size() <= 3) return PlaneMoments(points).least_squares();
    const double limit = settings.tolerance * settings.tolerance;
    std::minstd_rand random;  // the standard fixes its output
    ScenePlane best{};
    double least = 0;
    for (int iteration = 0; iteration < settings.iterations; ++iteration) {
        PlaneMoments three;
        for (int i = 0; i < 3; ++i) {
            ScenePoint point = points[random() % points.size()];
            point.weight = 1;
            three.add(point);
        }
        const ScenePlane plane = three.least_squares();
        double score = 0;
        sample_evenly(points, kScoredPoints,
                      [&](const ScenePoint& point) { score += std::min(squared_miss(plane, point), limit); });
        if (iteration > 0 && score >= least) continue;
        best = plane;
        least = score;
    }
    // The second round takes in the points that the three left just outside.
    std::size_t count = 0;
    for (int round = 0; round < 2; ++round) {
        PlaneMoments inliers;
        count = 0;
        sample_evenly(points, kFittedPoints, [&](const ScenePoint& point) {
            if (squared_miss(best, point) > limit) return;
            inliers.add(point);
            ++count;
        });
        if (count >= 3) best = inliers.least_squares();
    }
    if (2 * count >= std::min(points.size(), kFittedPoints)) return best;
    // Without a majority the inliers are an accident of noise, and their plane may run far from the other points.
    PlaneMoments all;
    sample_evenly(points, kFittedPoints, [&](const ScenePoint& point) { all.add(point); });
    return all.least_squares();
}

QuantisedPlane quantise_plane(const ScenePlane& wanted, const PlaneMoments& region, const ViewGeometry& geometry,
                              const PlanePrecision& precision, double lambda) {
    const PlaneQuantiser quantiser(geometry, precision);
    // The distance is fitted after the angles are rounded, so that the plane still passes through the region.
    const auto with_angles = [&](int tilt, int azimuth) {
        const ScenePlane unit = geometry.plane_of(quantiser.normal(tilt, azimuth));
        const double level = quantiser.distance_of(region.product(unit, wanted) / region.product(unit, unit));
        const int distance = std::abs(level) < kFarthestLevel ? static_cast<int>(std::floor(level + 0.5)) : 0;
        QuantisedPlane result{{-1, tilt, azimuth, distance}};
        result.bits = (tilt != 0 ? 2 * precision.angle_bits + 2 : 0) +
                      static_cast<int>(std::bit_width(0U + std::abs(distance))) + 3;
        const ScenePlane miss = difference(quantiser.plane(result.code), wanted);
        result.cost = region.product(miss, miss) + lambda * result.bits;
        return result;
    };

    const Vector3 normal = geometry.normal_of(wanted);
    const double sign = normal[2] < 0 ? -1 : 1;
    const int turn = 4 * quantiser.right_angle();
    const int tilt = angle_of(sign * normal[2], std::sqrt(normal[0] * normal[0] + normal[1] * normal[1]), turn);
    const int azimuth = angle_of(sign * normal[0], sign * normal[1], turn);
    QuantisedPlane best = with_angles(0, 0);
    for (int near_tilt = std::max(tilt - 1, 1); near_tilt <= std::min(tilt + 1, quantiser.right_angle()); ++near_tilt) {
        for (int near_azimuth = azimuth - 1; near_azimuth <= azimuth + 1; ++near_azimuth) {
            const QuantisedPlane trial = with_angles(near_tilt, (near_azimuth + turn) % turn);
            if (trial.cost < best.cost) best = trial;
        }
    }
    return best;
}

}  // namespace segdepth::methods
