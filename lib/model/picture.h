// SPDX-License-Identifier: LGPL-2.1-or-later
// What the picture coders and their callers exchange. A picture is all views of one instant, stacked top to bottom.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/plane.h"
#include "model/camera.h"

namespace segdepth {

// Every version of the format from 1 to this one is decoded.
inline constexpr int kNewestVersion = 2;

inline constexpr int kMaxQp = 111;
inline constexpr int kMaxSlices = 64;  // in each view

// Fixed for a whole stream.
struct PictureFormat {
    int width = 0;
    int height = 0;  // of one view
    int views = 1;
    int bit_depth = 8;
    int invalid = -1;             // the value that means "no reading", or -1
    std::vector<Camera> cameras;  // none, or one for each view
    DepthMeaning meaning{};
    int version = kNewestVersion;  // of the format: it selects the tools and the trained tables

    [[nodiscard]] int max_value() const { return (1 << bit_depth) - 1; }
};

// Distances fall towards the camera; inverse depths and disparities, which 8 bits nearly always are, rise.
bool larger_is_nearer(const PictureFormat& format);

// Whether every view has a camera that says how far its samples are.
bool has_cameras(const PictureFormat& format);

enum class Method { automatic, merge, hierarchy, quadtree, silhouettes, edgeblocks };

// What ffprobe shows. It is known without the colour.
struct PictureReport {
    Method method = Method::automatic;
    int qp = -1;  // -1 when no quantiser was used
    int regions = 0;
    double partition_bits = 0;
    double surface_bits = 0;
    double residual_bits = 0;
    std::vector<std::pair<std::string, double>> extras;  // figures that only some methods have
};

// depth = c[0] + c[1] x + c[2] y + c[3] x^2 + c[4] x y + c[5] y^2, with x and y in pixels of the region's view.
struct RegionSurface {
    int view = 0;
    int area = 0;
    int order = 0;           // 0 constant, 1 plane, 2 quadric
    bool predicted = false;  // continues a surface of an earlier picture or view
    std::array<double, 6> coefficients{};
};

// A label is an index into `surfaces`, which describes the region in the first view that holds it.
struct RegionExport {
    Plane<std::uint32_t> labels;  // the views stacked
    std::vector<RegionSurface> surfaces;
};

}  // namespace segdepth
