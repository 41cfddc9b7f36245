// SPDX-License-Identifier: LGPL-2.1-or-later
// One input's depth, from the caller's samples to nearness that is ready for warping.
#pragma once

#include "render/depth_values.h"
#include "render/input_view.h"
#include "render/refine/refiner.h"
#include "render/synthesis/shot.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

// Keeps its buffers from frame to frame, and nothing else.
class SourceDepth {
public:
    // The first step, which needs no other thread.
    void read(const InputView& input, const SourceCamera& source);

    // Brings the depth to the colour's size and, if `guess`, gives its holes a depth. Sets the view's pictures.
    void convert(const InputView& input, const SourceCamera& source, bool guess, Refiner& refiner, ThreadPool& pool,
                 WarpSource& view);

    // Warns of floats that go beyond the full scale assumed for them, and throws if `view` would lose them all.
    void check_scale(const SourceCamera& source, const WarpSource& view, Warnings& warnings);

    // The way back: writes the nearness that `target` sees as values like those read. Uses up `nearness`.
    void write(View<float> nearness, const SourceCamera& source, const Camera& target, const SegdepthImage& image,
               ThreadPool& pool);

private:
    DepthValues depth_;  // its values become nearness
    Plane<std::uint8_t> guessed_;
    bool has_holes_ = false;
};

}  // namespace segdepth
