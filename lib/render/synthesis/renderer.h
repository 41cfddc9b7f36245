// SPDX-License-Identifier: LGPL-2.1-or-later
// Renders a new view from the colour and depth of others.
#pragma once

#include "render/depth_values.h"
#include "render/refine/refiner.h"
#include "render/synthesis/perspective.h"
#include "render/synthesis/retouch.h"
#include "render/synthesis/rig.h"

namespace segdepth {

// Each is null or has the target camera's size.
struct RenderOutputs {
    const SegdepthImage* colour = nullptr;  // of the inputs' model and bit depth
    const SegdepthImage* mask = nullptr;    // full scale where no reading arrived, else 0
    const SegdepthImage* depth = nullptr;   // of the first view's bit depth and meaning
    bool limited_range = false;             // where black lies, for holes that are not filled
};

// Keeps its buffers from frame to frame, and nothing else.
class Renderer {
public:
    Renderer(bool fill, int threads) : fill_(fill), pool_(threads), refiner_(pool_) {}

    void render(std::span<const InputView> inputs, const Shot& shot, const RenderOutputs& outputs);

private:
    struct ViewDepth {
        void read(const InputView& input, const SourceCamera& source);

        DepthValues depth;  // its values become nearness
        Plane<std::uint8_t> guessed;
        bool has_holes = false;
    };

    WarpSource prepare(const InputView& input, const SourceCamera& source, const Camera& target, ViewDepth& storage);
    void draw(std::span<const WarpSource> views, float tolerance, const std::array<float, 3>& blank);
    void write_colour(const SegdepthImage& image, const WarpSource& nearest);
    void write_mask(const SegdepthImage& image);
    void write_depth(const SegdepthImage& image, const Shot& shot);

    bool fill_;
    ThreadPool pool_;
    Refiner refiner_;
    std::vector<ViewDepth> depths_;
    PerspectiveWarp perspective_;
    HoleFiller filler_;
    Canvas canvas_;
    DepthPlane mask_;
};

}  // namespace segdepth
