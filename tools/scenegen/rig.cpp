// SPDX-License-Identifier: LGPL-2.1-or-later
#include "rig.h"

#include <algorithm>
#include <utility>

namespace scenegen {
namespace {

Camera make_camera(const Settings& settings, std::string name, double place) {
    constexpr double kArcRadius = 4;
    constexpr double kDegreesInRadian = 57.29577951308232;
    const double focal = 0.9 * std::max(settings.width, settings.height);
    const double left = ((settings.views - 1) / 2.0 - place) * settings.baseline;
    if (!settings.arc) return {std::move(name), {0, left, 0}, 0, 0, focal};
    const double angle = left / kArcRadius * kDegreesInRadian;
    const double wobble = sine(100 * place);
    const Vec position{kArcRadius * (1 - cosine(angle)), kArcRadius * sine(angle), 0.01 * wobble};
    return {std::move(name), position, -angle, 0.5 * wobble, focal * (1 + 0.01 * wobble)};
}

bool on_outline(const Plane<int>& bodies, int x, int y) {
    const auto view = bodies.view();
    const int own = view(x, y);
    return view.clamped(x - 1, y) != own || view.clamped(x + 1, y) != own || view.clamped(x, y - 1) != own ||
           view.clamped(x, y + 1) != own;
}

}  // namespace

std::vector<Camera> make_rig(const Settings& settings) {
    std::vector<Camera> rig;
    rig.reserve(settings.views + 1);
    for (int view = 0; view < settings.views; ++view) {
        rig.push_back(make_camera(settings, "v" + std::to_string(view), view));
    }
    if (settings.views > 1) rig.push_back(make_camera(settings, "middle", 0.5));
    return rig;
}

Shot shoot(const Settings& settings, const Camera& camera, int frame) {
    const double seconds = static_cast<double>(frame) / kFramesPerSecond;
    const Scene scene(settings, seconds);
    const double sway = sine(30 * settings.pan * seconds);
    const Orientation rig(-6 * sway, 0);
    const Orientation lens(camera.yaw, camera.pitch);
    const Vec origin = Vec{0.2, 0.5, 0.05} * sway + rig.outwards(camera.position);
    const int width = settings.width;
    const int height = settings.height;
    const auto ray = [&](double x, double y) {
        return rig.outwards(lens.outwards({1, (width / 2.0 - x) / camera.focal, (height / 2.0 - y) / camera.focal}));
    };

    Shot shot{{width, height}, {width, height}, {width, height}};
    Plane<int> bodies(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            const Vec direction = ray(x + 0.5, y + 0.5);
            const Hit hit = scene.cast(origin, direction);
            shot.colour(x, y) = scene.shade(hit);
            shot.distance(x, y) = hit.distance;
            shot.facing(x, y) = -dot(normalised(direction), hit.normal);
            bodies(x, y) = hit.body;
        }
    }
    // A real lens mixes colours across an outline. Without that, colour would be too good a guide to the depth.
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            if (!on_outline(bodies, x, y)) continue;
            Vec sum = shot.colour(x, y);
            for (const auto& [dx, dy] : {std::pair{0.3, -0.1}, {1.1, 0.3}, {0.7, 1.1}, {-0.1, 0.7}}) {
                sum = sum + scene.shade(scene.cast(origin, ray(x + dx, y + dy)));
            }
            shot.colour(x, y) = sum * 0.2;
        }
    }
    return shot;
}

}  // namespace scenegen
