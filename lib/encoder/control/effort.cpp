// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/effort.h"

namespace segdepth {
namespace {

constexpr ControlEffort kFast{
    .slices = 2,
    .bounded_slices = 2,
    .lossy_slices = 4,
    .largest_slice = 1 << 20,
    .retry_interval = 15,
    .retry_margin = 1,
    .flat_regions = false,
    .settled_blocks = true,
    .compares_styles = false,
    .moves = false,
    .guides_video = false,
    .outline_loss = 0.55,
};

constexpr ControlEffort kMedium{
    .slices = 2,
    .bounded_slices = 2,
    .lossy_slices = 2,
    .largest_slice = 1 << 20,
    .retry_interval = 7,
    .retry_margin = 1.03,
    .flat_regions = true,
    .settled_blocks = false,
    .compares_styles = false,
    .moves = true,
    .guides_video = true,
    .outline_loss = 0.55,
};

constexpr ControlEffort kSlow{
    .slices = 1,
    .bounded_slices = 2,
    .lossy_slices = 1,
    .largest_slice = 4 << 20,
    .retry_interval = 2,
    .retry_margin = 1.2,
    .flat_regions = true,
    .settled_blocks = false,
    .compares_styles = true,
    .moves = true,
    .guides_video = true,
    .outline_loss = 0.8,
};

}  // namespace

const ControlEffort& control_effort(Preset preset) {
    return preset == Preset::fast ? kFast : preset == Preset::medium ? kMedium : kSlow;
}

}  // namespace segdepth
