// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/view_transfer.h"

namespace segdepth {

ViewTransfer::ViewTransfer(const Camera& from, const Camera& to, const ViewFormat& format)
    : format_(format),
      from_(from, format.bit_depth),
      to_(to, format.bit_depth),
      geometry_(fitted_to(from, format.width, format.height), fitted_to(to, format.width, format.height)),
      from_world_(from.world_z),
      to_world_(to.world_z),
      same_scale_(from_ == to_),
      rectified_(geometry_.rectified && !from_world_ && !to_world_) {
    if (from.lens.pinhole() && to.lens.pinhole()) return;
    lenses_.emplace(fitted_to(from, format.width, format.height), fitted_to(to, format.width, format.height));
}

std::optional<ViewTransfer::Landing> ViewTransfer::through_lenses(int x, int y, int sample) const {
    // No rig measures depth along the world's z axis with one camera and through a lens with the next.
    if (!lenses_ || from_world_ || to_world_) return std::nullopt;
    const double nearness = from_.inverse_depth(sample);
    const std::optional<Vector3> seen = lenses_->project(x, y, nearness);
    if (!seen) return std::nullopt;
    return Landing{fixed((*seen)[0]), fixed((*seen)[1]), quantised(nearness / (*seen)[2])};
}

}  // namespace segdepth
