// A calibrated pinhole camera, and what the samples of its depth map mean.
#pragma once

#include <array>
#include <string>

namespace segdepth {

enum class DepthKind { unknown, distance, inverse, disparity };

struct DepthMeaning {
    DepthKind kind = DepthKind::unknown;
    double unit = 0;   // metres (distance) or pixels (disparity) for each sample step; 0 when not known
    double znear = 0;  // 0 when not known
    double zfar = 0;   // may be infinite; 0 when not known

    bool operator==(const DepthMeaning&) const = default;
};

// Camera axes: x right, y down, z forward. Pixel centres lie at whole coordinates, rows count from the top.
struct Camera {
    std::string name;
    int width = 0;  // 0 when the file does not say
    int height = 0;
    std::array<double, 9> intrinsics{};  // row by row
    std::array<double, 9> rotation{};    // world to camera, row by row
    std::array<double, 3> position{};    // in the world
    DepthMeaning meaning;
    bool world_z = false;  // depth is measured along the world's z axis, not the camera's own

    bool operator==(const Camera&) const = default;
};

}  // namespace segdepth
