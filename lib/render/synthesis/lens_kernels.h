// SPDX-License-Identifier: LGPL-2.1-or-later
// Projects rows of rays through any lens. This is model/projector.h in single precision, at the speed of a renderer.
#pragma once

#include <array>

#include "model/camera.h"
#include "render/synthesis/warp_kernels.h"

namespace segdepth {

// x, y and z of the point of depth 1 that each pixel sees. Not-a-number where it sees nothing.
using RayRow = std::array<const float*, 3>;

// From the rays of one camera to the pixels of another.
struct LensMap {
    ProjectionMatrix motion;  // takes (ray, nearness) to the other camera's axes
    LensModel model;
    std::array<float, 4> numerator;  // of the radial distortion: r^2, r^4, r^6 and r^8
    std::array<float, 3> denominator;
    float p1, p2;
    float squared_field;
    float fx, fy, cx, cy, skew;
    float period;  // if not 0, x is brought into 0..period
    // Eye::turning_radius of the rays' camera and of the other. Either turns a point about the y axis by the radius
    // times its nearness.
    float from_radius, to_radius;
};

// The largest such turn, in radians. Nothing that near can be fused anyway, and a short series is exact up to here.
inline constexpr float kMostTurn = 0.5F;

// atan(t) / t as a polynomial in t^2, highest power first: the Taylor series, which for |t| up to tan(pi / 8) is exact
// to single precision.
inline constexpr std::array<float, 7> kArcTangent{1.0F / 13, -1.0F / 11, 1.0F / 9, -1.0F / 7, 1.0F / 5, -1.0F / 3, 1};
inline constexpr float kTanEighthPi = 0.41421356F;
// Keeps 0 / 0 out of the arithmetic on the optical axis.
inline constexpr float kTinyLength = 1e-18F;

struct LensKernels {
    // Points that the other camera does not see get the position 0, 0.
    void (*project_rays)(const RayRow& rays, const float* nearness, int count, const LensMap& map,
                         const ProjectedRow& out);
};

const LensKernels& lens_kernels();
extern const LensKernels kPlainLensKernels;

}  // namespace segdepth
