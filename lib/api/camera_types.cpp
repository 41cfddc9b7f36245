// SPDX-License-Identifier: LGPL-2.1-or-later
#include "api/camera_types.h"

#include <algorithm>

#include "api/barrier.h"

namespace segdepth {
namespace {

static_assert(sizeof(SegdepthCamera::name) == kMaxCameraName + 1);
static_assert(SEGDEPTH_LENS_EQUIRECTANGULAR == static_cast<int>(LensModel::equirectangular));
static_assert(SEGDEPTH_ZERO_NO_READING == static_cast<int>(ZeroSample::no_reading));

void refuse_defect(const char* defect) {
    if (defect != nullptr) throw Error(Fault::invalid_argument, std::string("camera: ") + defect);
}

}  // namespace

Camera from_api(const SegdepthCamera& camera) {
    if (static_cast<unsigned>(camera.lens) > SEGDEPTH_LENS_EQUIRECTANGULAR) refuse_defect("unknown `lens`");
    if (static_cast<unsigned>(camera.zero) > SEGDEPTH_ZERO_NO_READING) refuse_defect("unknown `zero`");
    if (std::ranges::any_of(camera.reserved, [](std::int64_t word) { return word != 0; })) {
        refuse_defect("its reserved words must be zero");
    }
    Camera result;
    result.name.assign(std::begin(camera.name), std::ranges::find(camera.name, '\0'));
    result.width = camera.width;
    result.height = camera.height;
    result.intrinsics = {camera.fx, camera.fy, camera.cx, camera.cy, camera.skew};
    result.lens.model = static_cast<LensModel>(camera.lens);
    std::ranges::copy(camera.distortion, result.lens.coefficients.begin());
    result.set_pose(from_api(camera.pose));
    result.meaning = from_api(camera.meaning);
    result.zero_sample = static_cast<ZeroSample>(camera.zero);
    result.world_z = camera.world_z != 0;
    result.focal_baseline = camera.focal_baseline;
    result.disparity_offset = camera.disparity_offset;
    refuse_defect(find_defect(result));
    return result;
}

SegdepthCamera to_api(const Camera& camera) {
    SegdepthCamera result{};
    camera.name.copy(result.name, kMaxCameraName);
    result.width = camera.width;
    result.height = camera.height;
    result.fx = camera.intrinsics.fx;
    result.fy = camera.intrinsics.fy;
    result.cx = camera.intrinsics.cx;
    result.cy = camera.intrinsics.cy;
    result.skew = camera.intrinsics.skew;
    result.lens = static_cast<SegdepthLens>(camera.lens.model);
    std::ranges::copy(camera.lens.coefficients, result.distortion);
    result.pose = to_api(camera.pose());
    result.meaning = to_api(camera.meaning);
    result.zero = static_cast<SegdepthZero>(camera.zero_sample);
    result.world_z = camera.world_z ? 1 : 0;
    result.focal_baseline = camera.focal_baseline;
    result.disparity_offset = camera.disparity_offset;
    return result;
}

}  // namespace segdepth
