// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/nominal_camera.h"

#include <numbers>

#include "base/error.h"
#include "model/portable_angles.h"

namespace segdepth {
namespace {

Camera centred(int width, int height, double fx, double fy) {
    Camera camera;
    camera.width = width;
    camera.height = height;
    camera.intrinsics = {fx, fy, (width - 1) / 2.0, (height - 1) / 2.0, 0};
    return camera;
}

}  // namespace

Camera perspective_camera(int width, int height, double degrees) {
    if (!(degrees >= 0.01 && degrees <= 179)) {
        throw Error(Fault::invalid_argument, "`fov` and `out_fov` must lie between 0.01 and 179 degrees");
    }
    const SineCosine half = portable_sine_cosine(degrees * std::numbers::pi / 360);
    const double focal_length = width / 2.0 * half.cosine / half.sine;
    return centred(width, height, focal_length, focal_length);
}

Camera equirectangular_camera(int width, int height) {
    Camera camera = centred(width, height, width / (2 * std::numbers::pi), height / std::numbers::pi);
    camera.lens.model = LensModel::equirectangular;
    return camera;
}

}  // namespace segdepth
