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
      rectified_(geometry_.rectified && !from_world_ && !to_world_) {}

}  // namespace segdepth
