// SPDX-License-Identifier: LGPL-2.1-or-later
// Renders new views from the colour and depth of others. docs/rendering.md lists the steps.
#pragma once

#include "render/synthesis/background_plate.h"
#include "render/synthesis/depth_survey.h"
#include "render/synthesis/edge_snapper.h"
#include "render/synthesis/general_warp.h"
#include "render/synthesis/hole_filler.h"
#include "render/synthesis/source_depth.h"
#include "render/synthesis/steadier.h"
#include "render/synthesis/tile_writer.h"

namespace segdepth {

// Each is null or has the size of all the shot's tiles together.
struct RenderOutputs {
    const SegdepthImage* colour = nullptr;  // of the inputs' model and bit depth
    const SegdepthImage* mask = nullptr;    // full scale where no reading arrived, else 0
    const SegdepthImage* depth = nullptr;   // of the first view's bit depth and meaning
    bool limited_range = false;             // where black lies, for holes that are not filled
};

struct RenderOptions {
    EdgeMode edges = EdgeMode::snap;
    bool texture = true;  // in filled holes
    // Only these two, and a convergence that is left to the renderer, make a frame depend on earlier ones.
    bool steady = false;
    int memory = 0;  // frames for which hidden background is kept
};

class Renderer {
public:
    Renderer(bool fill, int threads, const RenderOptions& options = {})
        : fill_(fill), options_(options), pool_(threads), refiner_(pool_), filler_(options.texture) {}

    void render(std::span<const InputView> inputs, const Shot& shot, const RenderOutputs& outputs);

    [[nodiscard]] Warnings& warnings() { return warnings_; }

private:
    // What is kept for each input.
    struct InputState {
        SourceDepth depth;
        DepthSurvey survey;
        Steadier steadier;
        EdgeSnapper snapper;
        BackgroundPlate plate;
    };

    WarpSource prepare(const InputView& input, const SourceCamera& source, std::span<const Eye> outer_eyes,
                       InputState& state);
    WarpSource paint(std::span<const WarpSource> prepared, const Eye& eye, const std::array<float, 3>& blank);
    void draw(std::span<const WarpSource> views, float tolerance, const std::array<float, 3>& blank);

    bool fill_;
    RenderOptions options_;
    ThreadPool pool_;
    Refiner refiner_;
    std::vector<InputState> states_;
    GeneralWarp general_;
    HoleFiller filler_;
    Canvas canvas_;
    TileWriter writer_;
    Warnings warnings_;
};

}  // namespace segdepth
