// SPDX-License-Identifier: LGPL-2.1-or-later
// Shows depth in a colour map, with near bright.
#pragma once

#include <optional>

#include "render/colour_map/colour_ramp.h"
#include "render/colour_map/steady_range.h"
#include "render/sample_meaning.h"
#include "render/warn_once.h"

namespace segdepth {

// SegdepthColouriserSettings explains the fields.
struct ColourSettings {
    SegdepthColourMap map = SEGDEPTH_COLOUR_MAP_SPECTRUM;
    Interval limits;
    bool linear = false;
    Rgb8 hole_colour{};
    bool scale = false;
    DepthMeaning meaning;
    bool near_zero = false;
    HoleValues holes;
};

class Colouriser {
public:
    Colouriser(ColourSettings settings, SegdepthWarner warner);

    [[nodiscard]] int output_height(int width, int height) const;

    void colourise(const SegdepthImage& depth, ByteSpan header, const SegdepthImage& colour);

    // What the last picture was shown with, measured as the settings' limits are.
    [[nodiscard]] std::optional<Interval> limits() const { return limits_; }

private:
    [[nodiscard]] SampleMeaning meaning_of(const SegdepthImage& depth, ByteSpan header) const;
    Interval choose_levels(const SampleMeaning& meaning);
    void draw_scale(const SampleMeaning& meaning, double near, double far, const SegdepthImage& colour);

    // The map is linear in levels, which are values or their logarithms.
    [[nodiscard]] double level_of(double value) const;
    [[nodiscard]] double value_of(double level) const;

    ColourSettings settings_;
    WarnOnce warn_;
    ColourRamp ramp_;
    std::optional<bool> logarithmic_;  // settled by the first picture with a reading
    SteadyRange steady_;               // of levels
    std::optional<Interval> limits_;
    Plane<float> values_;
};

}  // namespace segdepth
