// SPDX-License-Identifier: LGPL-2.1-or-later
// Puts the canvas into its tile of the caller's images.
#pragma once

#include "base/thread_pool.h"
#include "render/synthesis/shot.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

// The part of an image that a tile of this size covers. Its chroma is right only if the tile starts on a block.
SegdepthImage tile_of(const SegdepthImage& image, const OutputTile& tile, int width, int height);

class TileWriter {
public:
    // `nearest` is the view closest to the tile's camera.
    void write_colour(const Canvas& canvas, const WarpSource& nearest, const OutputTile& tile,
                      const SegdepthImage& image, ThreadPool& pool);
    // After the last tile.
    void finish_colour(const Canvas& canvas, const SegdepthImage& image, ThreadPool& pool);

    void write_mask(const Canvas& canvas, const OutputTile& tile, const SegdepthImage& image);

private:
    std::array<Plane<float>, 3> whole_;  // tiles that share chroma blocks are gathered here first
    DepthPlane mask_;
};

}  // namespace segdepth
