// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/camera.h"

#include <algorithm>
#include <cmath>

namespace segdepth {
namespace {

// Bounds that keep every product of the geometry finite.
constexpr double kHuge = 1e12;
constexpr double kTiny = 1e-12;
// Published calibrations are rounded to a few digits.
constexpr double kRotationTolerance = 0.01;

bool bounded(double value) { return std::abs(value) <= kHuge; }
bool positive(double value) { return value >= kTiny && value <= kHuge; }
bool unknown_or_positive(double value) { return value == 0 || positive(value); }

bool is_rotation(const Matrix3& m) {
    for (int i = 0; i < 3; ++i) {
        for (int j = i; j < 3; ++j) {
            const bool close = std::abs(dot(m[i], m[j]) - kIdentity[i][j]) <= kRotationTolerance;
            if (!close) return false;
        }
    }
    return determinant(m) > 0;
}

const char* find_lens_defect(const Camera& camera) {
    const Lens& lens = camera.lens;
    for (int i = 0; i < std::ssize(lens.coefficients); ++i) {
        if (!bounded(lens.coefficients[i])) return "the lens distortion must be finite";
        if (i >= lens.size() && lens.coefficients[i] != 0) return "the lens has more coefficients than its model";
    }
    if (camera.world_z && !lens.pinhole()) return "depth along the world's z axis needs a pinhole camera";
    return nullptr;
}

}  // namespace

const char* find_defect(const Pose& pose) {
    if (!is_rotation(pose.rotation)) return "the rotation matrix is not a rotation";
    return std::ranges::all_of(pose.position, bounded) ? nullptr : "the position must be finite";
}

const char* find_defect(const Camera& camera) {
    const Intrinsics& k = camera.intrinsics;
    const DepthMeaning& meaning = camera.meaning;
    if (camera.name.size() > kMaxCameraName) return "the name is longer than 255 bytes";
    if (std::min(camera.width, camera.height) < 0 || std::max(camera.width, camera.height) > kMaxCameraSide ||
        (camera.width == 0) != (camera.height == 0)) {
        return "the picture's width and height must lie in 1..65535";
    }
    if (!positive(k.fx) || !positive(k.fy)) return "the focal length must be positive and finite";
    if (!bounded(k.cx) || !bounded(k.cy) || !bounded(k.skew)) return "the principal point and skew must be finite";
    if (const char* defect = find_defect(camera.pose())) return defect;
    if (!unknown_or_positive(meaning.unit)) return "the depth unit must be positive and finite";
    if (!unknown_or_positive(meaning.znear)) return "znear must be positive and finite";
    if (meaning.zfar != 0 && !(meaning.zfar >= kTiny && meaning.zfar > meaning.znear)) {
        return "zfar must be greater than znear";
    }
    if (!unknown_or_positive(camera.focal_baseline) || !bounded(camera.disparity_offset)) {
        return "the baseline must be positive, and the disparity offset finite";
    }
    return find_lens_defect(camera);
}

DepthMeaning overridden(const DepthMeaning& base, const DepthMeaning& stated) {
    DepthMeaning result = base;
    if (stated.kind != DepthKind::unknown && stated.kind != base.kind) {
        result.kind = stated.kind;
        if (base.kind != DepthKind::unknown) result.unit = 0;  // it measured something else
    }
    if (stated.unit != 0) result.unit = stated.unit;
    if (stated.znear != 0) result.znear = stated.znear;
    if (stated.zfar != 0) result.zfar = stated.zfar;
    return result;
}

Camera fitted_to(const Camera& camera, int width, int height) {
    Camera fitted = camera;
    Intrinsics& k = fitted.intrinsics;
    const int last_row = (camera.height > 0 ? camera.height : height) - 1;
    if (camera.row_origin == RowOrigin::middle) k.cy += last_row * 0.5;
    if (camera.row_origin == RowOrigin::bottom) k.cy += last_row;
    if (camera.width > 0 && (camera.width != width || camera.height != height)) {
        const double across = static_cast<double>(width) / camera.width;
        const double down = static_cast<double>(height) / camera.height;
        k = {k.fx * across, k.fy * down, (k.cx + 0.5) * across - 0.5, (k.cy + 0.5) * down - 0.5, k.skew * across};
    }
    fitted.row_origin = RowOrigin::top;
    fitted.width = width;
    fitted.height = height;
    return fitted;
}

}  // namespace segdepth
