// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's colour maps.
#include "render/colour_map/colouriser.h"

#include <cmath>

#include "api/barrier.h"
#include "api/reserved.h"
#include "segdepth/tools.h"

using namespace segdepth;

namespace {

ColourSettings translated(const SegdepthColouriserSettings& s) {
    check_reserved(s);
    if (static_cast<unsigned>(s.map) > SEGDEPTH_COLOUR_MAP_GREY) {
        throw Error(Fault::invalid_argument, "the map must be spectrum, ember or grey");
    }
    return {.map = s.map,
            .limits = {s.min, s.max},
            .linear = s.linear != 0,
            .hole_colour = {s.hole_colour[0], s.hole_colour[1], s.hole_colour[2]},
            .scale = s.scale != 0,
            .meaning = from_api(s.meaning),
            .near_zero = s.near_zero != 0,
            .holes = parse_hole_values(s.invalid, "invalid")};
}

}  // namespace

struct SegdepthColouriser {
    Colouriser colouriser;
};

void segdepth_colouriser_defaults(SegdepthColouriserSettings* settings) {
    if (!settings) return;
    *settings = {};
    settings->min = -HUGE_VAL;
    settings->max = HUGE_VAL;
}

SegdepthStatus segdepth_colouriser_open(const SegdepthColouriserSettings* settings, SegdepthColouriser** colouriser) {
    return guarded([&] {
        required(colouriser) = nullptr;
        *colouriser = new SegdepthColouriser{Colouriser(translated(required(settings)), settings->warner)};
    });
}

SegdepthStatus segdepth_colouriser_height(const SegdepthColouriser* colouriser, int width, int* height) {
    return guarded([&] {
        // A picture may hold several views, so its rows have a limit of their own.
        check_limits(width, 1, 1);
        if (required(height) < 1 || *height > SEGDEPTH_MAX_ROWS) {
            throw Error(Fault::unsupported, "a picture must have 1 to 65535 rows");
        }
        *height = required(colouriser).colouriser.output_height(width, *height);
    });
}

SegdepthStatus segdepth_colourise(SegdepthColouriser* colouriser, const SegdepthDepthMap* depth,
                                  const SegdepthImage* colour) {
    return guarded([&] {
        const SegdepthDepthMap& source = required(depth);
        check_reserved(source);
        required(colouriser).colouriser.colourise(source.image, from_api(source.header), required(colour));
    });
}

SegdepthStatus segdepth_colouriser_range(const SegdepthColouriser* colouriser, double* min, double* max) {
    return guarded([&] {
        const Interval range = required(colouriser).colouriser.limits().value_or(Interval{NAN, NAN});
        required(min) = range.low;
        required(max) = range.high;
    });
}

void segdepth_colouriser_close(SegdepthColouriser* colouriser) { delete colouriser; }
