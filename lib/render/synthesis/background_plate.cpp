// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/background_plate.h"

#include <bit>
#include <cmath>
#include <vector>

#include "base/bands.h"
#include "image/image.h"
#include "render/depth_values.h"
#include "render/synthesis/probe_grid.h"

namespace segdepth {
namespace {

// The background this close to an object holds some of its colour, so it counts as hidden already.
constexpr int kRim = 4;
// What comes nearer by more pixels of parallax than this, from one frame to the next, is another surface.
constexpr float kHidingStep = 2;

// The plate is stale if one in so many of the probes that should be unchanged differs by so many 8-bit levels.
constexpr int kStaleOneIn = 5;
constexpr float kStaleLevels = 10;

// The greatest nearness within kRim of each pixel of a row.
void nearest_around(View<const float> nearness, int y, std::vector<float>& columns, std::vector<float>& nearest) {
    columns.assign(nearness.width + 2 * kRim, kNoDepth);
    nearest.assign(nearness.width, kNoDepth);
    const auto raise = [&](const float* from, float* to) {
        for (int x = 0; x < nearness.width; ++x) to[x] = to[x] < from[x] ? from[x] : to[x];
    };
    for (int dy = -kRim; dy <= kRim; ++dy) raise(&nearness.clamped(0, y + dy), &columns[kRim]);
    for (int dx = 0; dx <= 2 * kRim; ++dx) raise(&columns[dx], nearest.data());
}

}  // namespace

void BackgroundPlate::start(const WarpSource& view) {
    const int width = view.nearness.width;
    const int height = view.nearness.height;
    camera_ = *view.camera;
    colour_ = {};
    colour_.width = width;
    colour_.height = height;
    colour_.model = view.colour->model;
    colour_.bit_depth = view.colour->bit_depth;
    colour_.big_endian = std::endian::native == std::endian::big;
    for (int c = 0; c < component_count(colour_); ++c) {
        components_[c].assign(width, height, 0);
        auto* const data = reinterpret_cast<std::uint8_t*>(components_[c].data());
        // An 8-bit sample is the low byte of its word.
        colour_.components[c] = {data + (colour_.bit_depth == 8 && colour_.big_endian ? 1 : 0), 2 * width, 2};
    }
    nearness_.assign(width, height, kNoDepth);
    hidden_.resize(width, height);
    age_.assign(width, height, 0);
    guessed_.assign(width, height, 1);
}

bool BackgroundPlate::still_fits(const WarpSource& view) const {
    if (nearness_.empty() || camera_ != *view.camera || colour_.model != view.colour->model ||
        colour_.bit_depth != view.colour->bit_depth) {
        return false;
    }
    const float most_change = kStaleLevels * static_cast<float>(1 << (colour_.bit_depth - 8));
    int compared = 0;
    int changed = 0;
    for (int point = 0; point < kProbes; ++point) {
        const auto [x, y] = probe_at(point, colour_.width, colour_.height);
        if (!(std::abs(view.nearness(x, y) - nearness_(x, y)) <= view.nearness_of(kHidingStep))) continue;
        const PackedColour change = colour_at(*view.colour, x, y) - colour_at(colour_, x, y);
        ++compared;
        changed += std::max({std::abs(change[0]), std::abs(change[1]), std::abs(change[2])}) > most_change ? 1 : 0;
    }
    return changed * kStaleOneIn < compared;
}

void BackgroundPlate::update(const WarpSource& view, int lifetime, ThreadPool& pool) {
    if (!still_fits(view)) start(view);
    const float step = view.nearness_of(kHidingStep);
    const int components = component_count(colour_);
    for_each_band(pool, colour_.height, [&](int top, int bottom) {
        ColourReader reader(*view.colour);
        std::vector<float> columns;
        std::vector<float> nearest;
        for (int y = top; y < bottom; ++y) {
            const ColourRow colour = reader.read(y);
            nearest_around(view.nearness, y, columns, nearest);
            for (int x = 0; x < colour_.width; ++x) {
                float& kept = nearness_(x, y);
                const bool hidden = kept != kNoDepth && nearest[x] - kept > step && age_(x, y) < lifetime;
                age_(x, y) = hidden ? age_(x, y) + 1 : 0;
                hidden_(x, y) = hidden ? kept : kNoDepth;
                if (hidden) continue;
                // The rim of an object is stored with the object, and so is never shown as background.
                kept = nearest[x];
                for (int c = 0; c < components; ++c) components_[c](x, y) = static_cast<Sample>(colour[c][x]);
            }
        }
    });
}

void BackgroundPlate::show_hidden(WarpSource& view) const {
    view.colour = &colour_;
    view.nearness = hidden_.view();
    view.guessed = guessed_.view();
    view.grows = false;
}

}  // namespace segdepth
