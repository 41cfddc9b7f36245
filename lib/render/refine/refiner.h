// SPDX-License-Identifier: LGPL-2.1-or-later
// Brings depth to the size of a colour picture, and its edges onto the colour's.
#pragma once

#include <optional>

#include "render/refine/selection.h"
#include "segdepth/types.h"

namespace segdepth {

enum class RefineMode { select, multilateral };

// A number that is 0 takes its default, which docs/rendering.md lists.
struct RefineSettings {
    RefineMode mode = RefineMode::select;
    int radius = 0;
    double sigma_space = 0;
    double sigma_depth = 0;
    double sigma_colour = 0;
    double threshold = 0;
};

// Keeps its buffers from picture to picture, and nothing else.
class Refiner {
public:
    explicit Refiner(ThreadPool& pool) : pool_(pool) {}

    // Starts a picture. The other calls use this colour.
    void set_colour(const SegdepthImage& colour) { set_colour(colour, colour.width, colour.height); }
    // The same, with the colour scaled to this size.
    void set_colour(const SegdepthImage& colour, int width, int height);

    // Replaces `depth`, whose values come from an image like `format`, with a plane of the colour's size.
    void refine(Plane<float>& depth, const SegdepthImage& format, const RefineSettings& settings);

    // `depth` has the colour's size.
    void fill(Plane<float>& depth, bool larger_is_farther);

private:
    [[nodiscard]] bool has_colours_size(const Plane<float>& depth) const {
        return depth.width() == colour_.luma().width() && depth.height() == colour_.luma().height();
    }
    void select(Plane<float>& depth, EdgeThreshold threshold, const SelectionSettings& settings);
    void average(Plane<float>& depth, const SegdepthImage& format, EdgeThreshold threshold,
                 const RefineSettings& settings);

    ThreadPool& pool_;
    SegdepthImage source_{};
    ColourPicture colour_;
    ColourPicture coarse_;
    Plane<std::uint8_t> marks_;
    Plane<float> selected_;
    DepthPlane samples_;
    DepthPlane averaged_;
    HoleRays rays_;
};

}  // namespace segdepth
