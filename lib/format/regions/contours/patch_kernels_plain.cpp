// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/patch_kernels.h"

namespace segdepth {
namespace {

Patch look_around(DepthView picture, Point vertex) {
    std::array<int, 64> samples;
    for (int i = 0; i < 64; ++i) samples[i] = picture.clamped(vertex.x - 4 + i % 8, vertex.y - 4 + i / 8);
    const auto [low, high] = std::ranges::minmax(samples);
    Patch patch{0, high - low, 0};
    for (int i = 0; i < 64 && patch.range >= 2; ++i) {
        patch.high |= static_cast<std::uint64_t>(samples[i] > low + patch.range / 2) << i;
        patch.between += samples[i] > low + patch.range / 4 && samples[i] < high - patch.range / 4 ? 1 : 0;
    }
    return patch;
}

}  // namespace

constinit const PatchKernels kPlainPatchKernels = {.look_around = look_around};

}  // namespace segdepth
