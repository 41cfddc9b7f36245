// SPDX-License-Identifier: LGPL-2.1-or-later
// Fits planes to points in space, and finds their codes.
#pragma once

#include <span>
#include <vector>

#include "format/papers/hierarchy/plane_syntax.h"

namespace segdepth::methods {

struct ScenePoint {
    float x;
    float y;
    float nearness;
    float weight;  // turns a squared error of nearness into one of samples
};

// The points of each of several sets lie together.
struct PointSets {
    std::vector<ScenePoint> points;
    std::vector<int> starts{0};

    [[nodiscard]] int sets() const { return static_cast<int>(starts.size()) - 1; }
    [[nodiscard]] std::span<const ScenePoint> operator[](int set) const {
        return std::span(points).subspan(starts[set], starts[set + 1] - starts[set]);
    }
};

// One set for each region.
PointSets points_of(const Partition& partition, DepthView depth, const ViewGeometry& geometry);

// The weighted sums of products of x, y, 1 and nearness, from which any plane's squared error follows.
class PlaneMoments {
public:
    PlaneMoments() = default;
    explicit PlaneMoments(std::span<const ScenePoint> points);

    void add(const ScenePoint& point);
    PlaneMoments operator+(const PlaneMoments& other) const;

    [[nodiscard]] ScenePlane least_squares() const;
    // Turned about the points' centre until a camera of this focal length no longer sees it nearly edge on. Such a
    // plane would fit both sides of a step, and no number of bits for its angles would keep that fit.
    [[nodiscard]] ScenePlane codable(const ScenePlane& plane, double focal) const;
    [[nodiscard]] double error(const ScenePlane& plane) const;
    // The weighted sum over the points of the product of the two planes' nearnesses.
    [[nodiscard]] double product(const ScenePlane& a, const ScenePlane& b) const {
        return dot(a, segdepth::product(shape_, b));
    }

private:
    Matrix3 shape_{};
    Vector3 data_{};
    double energy_ = 0;
};

struct RansacSettings {
    int iterations = 0;    // none gives least squares over all points
    double tolerance = 1;  // of an inlier, in sample units
};

// Tries planes through three points each, and fits the inliers of the best by least squares.
ScenePlane fit_plane(std::span<const ScenePoint> points, const RansacSettings& settings);

struct QuantisedPlane {
    PlaneCode code;
    double bits = 0;
    double cost = 0;  // the squared distance from the wanted plane over the region + lambda * bits
};

QuantisedPlane quantise_plane(const ScenePlane& wanted, const PlaneMoments& region, const ViewGeometry& geometry,
                              const PlanePrecision& precision, double lambda);

}  // namespace segdepth::methods
