// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/depth_scale.h"

#include "base/error.h"

namespace segdepth {
namespace {

constexpr double kMillimetre = 0.001;

bool has_baseline(const Camera& camera) {
    return camera.meaning.kind == DepthKind::disparity && camera.focal_baseline > 0;
}

}  // namespace

bool DepthScale::known_for(const Camera& camera) {
    const DepthMeaning& meaning = camera.meaning;
    if (meaning.kind == DepthKind::distance || has_baseline(camera)) return true;
    return meaning.znear > 0 && meaning.zfar > 0 && 1 / meaning.znear > 1 / meaning.zfar;
}

DepthScale::DepthScale(const Camera& camera, int bit_depth) {
    const DepthMeaning& meaning = camera.meaning;
    if (!known_for(camera)) {
        throw Error(Fault::invalid_argument, "camera '" + camera.name + "' has no depth range: give znear and zfar");
    }
    if (meaning.kind == DepthKind::distance) {
        reciprocal_ = true;
        slope_ = 1 / (meaning.unit > 0 ? meaning.unit : kMillimetre);
    } else if (has_baseline(camera)) {
        slope_ = (meaning.unit > 0 ? meaning.unit : 1) / camera.focal_baseline;
        offset_ = camera.disparity_offset / camera.focal_baseline;
    } else {
        offset_ = 1 / meaning.zfar;
        const double range = 1 / meaning.znear - offset_;
        const bool own_unit = meaning.kind == DepthKind::inverse && meaning.unit > 0;
        slope_ = own_unit ? range * meaning.unit : range / ((1 << bit_depth) - 1);
    }
}

}  // namespace segdepth
