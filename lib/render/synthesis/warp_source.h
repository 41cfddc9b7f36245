// SPDX-License-Identifier: LGPL-2.1-or-later
// One view, made ready for warping into one target camera.
#pragma once

#include <cstdint>
#include <vector>

#include "base/plane.h"
#include "model/reprojection.h"
#include "render/synthesis/colour_rows.h"
#include "segdepth/types.h"

namespace segdepth {

// Geometry in single precision; what is too large for it is limited.
inline float narrowed(double value) { return static_cast<float>(std::clamp(value, -1e30, 1e30)); }

// Whether the picture's last column is the neighbour of its first.
bool wraps_around(const Camera& camera);

// What to do where one surface ends before another.
enum class EdgeMode {
    snap,  // turn ramps into steps, then grow
    grow,  // let objects take in the pixels on their outline
    keep,
};

// The camera of one rendered picture.
struct Eye {
    Camera camera;
    // An equirectangular eye has no single place. Each column looks out from this far to the right of the camera, as
    // when a head turns (omnidirectional stereo).
    double turning_radius = 0;
};

struct WarpSource {
    // Both cameras have been fitted to their pictures.
    // They must outlive this.
    WarpSource(const Camera& source, const Eye& eye);

    const Camera* camera;
    const Eye* target;

    Reprojection forwards;  // this and `backwards` hold only between pinholes
    Reprojection backwards;
    // Pixels by which a point moves in the target, across and down, for each unit of nearness; at most.
    float gain_x;
    float gain_y;
    float weight = 1;
    float least_step = 0;  // the nearness between consecutive samples, if that is constant

    bool alone = true;   // no other camera is blended with it
    bool exact = false;  // only the samples' own depths reach the target, never a mean of them
    bool grows = true;   // see OutlineRows

    const SegdepthImage* colour = nullptr;
    Exposure exposure;
    View<const float> nearness;        // 1/z, at the colour's size; kNoDepth is not drawn
    View<const std::uint8_t> guessed;  // not 0 where the nearness is no reading but a guess; may be empty

    // The same pictures, for another eye.
    [[nodiscard]] WarpSource seen_by(const Eye& eye) const;

    [[nodiscard]] bool between_pinholes() const { return camera->lens.pinhole() && target->camera.lens.pinhole(); }
    [[nodiscard]] float gain() const { return std::max(gain_x, gain_y); }
    // The difference in nearness that gives this much parallax.
    [[nodiscard]] float nearness_of(float pixels) const { return pixels / std::max(gain(), 1e-30F); }
    // Neighbours whose nearness differs by more than this belong to different surfaces.
    [[nodiscard]] float edge_step() const;
};

// A pixel on an object's outline mixes the object's colour with the background's, yet depth maps often count it as
// background, where it would leave a halo. So objects grow by a pixel, and the background next to them is trusted less.
class OutlineRows {
public:
    explicit OutlineRows(const WarpSource& view);

    // Each receives a whole row.
    void prepare(int y, float* nearness, float* weights);

private:
    const WarpSource& view_;
    std::vector<float> padded_;
};

}  // namespace segdepth
