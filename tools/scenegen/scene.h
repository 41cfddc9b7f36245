// SPDX-License-Identifier: LGPL-2.1-or-later
// A room with objects in it, frozen at one instant.
#pragma once

#include <vector>

#include "geometry.h"
#include "settings.h"

namespace scenegen {

enum class Shape { room, box, sphere, cylinder };

// A unit shape, stretched by `half_size`, turned, and moved to `centre`.
struct Body {
    Shape shape;
    Vec centre;
    Vec half_size;
    Orientation orientation;
    Vec colour;
    Vec pattern_colour;
    double pattern_scale;  // features a metre
};

struct Hit {
    double distance;  // in lengths of the ray's direction
    int body;
    Vec point;   // in the unit shape
    Vec normal;  // in the world
};

class Scene {
public:
    Scene(const Settings& settings, double seconds);

    // The origin must be inside the room, so that every ray hits something.
    [[nodiscard]] Hit cast(Vec origin, Vec direction) const;
    // Red, green and blue in [0, 1]. Surfaces are matt: every camera sees the same colour.
    [[nodiscard]] Vec shade(const Hit& hit) const;

private:
    std::vector<Body> bodies_;
};

}  // namespace scenegen
