// SPDX-License-Identifier: LGPL-2.1-or-later
// What a depth error at one pixel does to the views rendered from it, for Tune::synthesis.
//
// Between two cameras the measure is the view midway, where errors are largest, against that view from the true depth.
// An earlier view is known as decoded. A later one will be warped from this one and share its errors; the two then
// slip in opposite directions, which a blend largely hides.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "format/predict/view_warp.h"
#include "format/regions/contours/cracks.h"
#include "model/colour_picture.h"
#include "model/picture.h"
#include "model/view_transfer.h"

namespace segdepth {

struct SourceView {
    Camera camera;
    DepthView depth;
    const ColourPicture* colour = nullptr;
};

// One rendered view beside the view being coded.
class Viewpoint {
public:
    // `partner` is the view on its other side, if any; `decoded` is the partner's depth if that is coded already.
    Viewpoint(const ViewFormat& format, const SourceView& own, const Camera& target, const SourceView* partner,
              DepthView decoded);

    // The squared error in luma.
    [[nodiscard]] float error(Point pixel, int sample) const;

private:
    // A source view as seen from the viewpoint.
    struct Seen {
        DepthPlane depth;
        WarpOrigins origins;

        [[nodiscard]] int at(Point place) const { return origins(place.x, place.y) < 0 ? -1 : depth(place.x, place.y); }
    };

    [[nodiscard]] bool hides(int sample, int other) const {
        return std::abs(sample - other) > tolerance_ && to_target_.nearer(sample, other);
    }
    [[nodiscard]] float blend(Point place, int own, int partner) const;
    [[nodiscard]] float error_at(Point place, int sample) const;

    SourceView own_;
    const ColourPicture* partner_colour_ = nullptr;
    ViewTransfer to_target_;
    ViewTransfer to_own_;
    std::optional<ViewTransfer> to_partner_;
    bool partner_decoded_;
    int tolerance_ = 1;  // depths this close count as one surface
    Seen partner_;
    DepthPlane true_depth_;
    Plane<float> true_luma_;
};

class RenderedError {
public:
    // `decoded` holds the views before `view`. Without a second camera the target is shifted by `max_shift`.
    void prepare(const PictureFormat& format, double max_shift, DepthView depth, std::span<const ColourPicture> colour,
                 int view, DepthView decoded, double lambda);

    // Scaled so that it compares with squared depth error, and a QP keeps about its meaning.
    [[nodiscard]] float operator()(Point pixel, float depth) const;
    // The same as a parabola, at the size of error that this lambda leaves.
    [[nodiscard]] View<const float> weights() const { return weights_.view(); }

private:
    [[nodiscard]] float luma_error(Point pixel, int sample) const;
    void weigh(int probe);

    std::vector<Viewpoint> viewpoints_;
    DepthView depth_;
    int max_value_ = 0;
    float ceiling_ = 1;
    float scale_ = 1;
    Plane<float> weights_;
};

}  // namespace segdepth
