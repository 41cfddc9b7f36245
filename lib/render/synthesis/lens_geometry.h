// SPDX-License-Identifier: LGPL-2.1-or-later
// What lens_kernels.h needs to know of two cameras.
#pragma once

#include <list>

#include "base/thread_pool.h"
#include "render/synthesis/lens_kernels.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

LensMap lens_map(const Eye& from, const Eye& to);

// The ray of every pixel of a camera.
struct RayTable {
    [[nodiscard]] RayRow row(int y) const { return {axes[0].row(y), axes[1].row(y), axes[2].row(y)}; }

    Intrinsics intrinsics;
    Lens lens;
    std::array<Plane<float>, 3> axes;
    bool used = true;
};

// Undoing a lens takes an iteration for each pixel, so it is done once for as long as the lens stays the same.
class RayCache {
public:
    // The table lasts until drop_unused().
    const RayTable& rays_of(const Camera& camera, ThreadPool& pool);

    // Drops the tables that nobody has asked for since the last call.
    void drop_unused();

private:
    std::list<RayTable> tables_;
};

}  // namespace segdepth
