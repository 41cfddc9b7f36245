// SPDX-License-Identifier: LGPL-2.1-or-later
// The decoder's side of guidance: checks colour and base picture, applies the guided layer and parts the views.
#pragma once

#include <optional>

#include "base/thread_pool.h"
#include "decoder/colour_matcher.h"
#include "decoder/drawing.h"
#include "format/packet/side_data.h"
#include "format/refinement/refinement_filter.h"

namespace segdepth {

class Finisher {
public:
    explicit Finisher(int threads) : pool_(threads) {}

    // With an empty layer the base picture is taken as it is. `regions` may be empty.
    void finish(const SegdepthImage& base, int views, ByteSpan layer, std::span<const SegdepthImage> colour,
                ByteSpan regions);

    // Both give one view of the picture last finished.
    void draw(int view, SegdepthDraw what, const SegdepthImage& image) const;
    ByteSpan regions(int view);

private:
    void take_base(const SegdepthImage& base);
    void take_regions(ByteSpan regions, const SegdepthImage& base);
    void take_matching_base(const Layer& layer, const SegdepthImage& base);
    void take_matching_colour(const Layer& layer, std::span<const SegdepthImage> colour);
    [[nodiscard]] int top_of(int view) const;
    [[nodiscard]] const Regions& required_regions() const;

    ThreadPool pool_;
    int views_ = 0;  // 0 when there is no picture
    int view_height_ = 0;
    int bit_depth_ = 0;
    bool is_float_ = false;  // the picture is in floats_, not samples_
    DepthPlane samples_;
    Plane<float> floats_;
    ColourMatcher colour_;
    RefinementFilter filter_{pool_};
    std::optional<Regions> regions_;
    Bytes region_bytes_;
};

}  // namespace segdepth
