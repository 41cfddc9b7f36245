// SPDX-License-Identifier: LGPL-2.1-or-later
#include "scene.h"

#include <algorithm>
#include <array>
#include <limits>

namespace scenegen {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// The stretch of a ray that lies inside a convex shape. It is empty when enter > leave.
struct Span {
    double enter = -kInfinity;
    double leave = kInfinity;

    void keep(double from, double to) {
        enter = std::max(enter, from);
        leave = std::min(leave, to);
    }
    void keep_inside_slab(double origin, double direction) {
        if (direction == 0) {
            if (std::abs(origin) > 1) keep(kInfinity, -kInfinity);
            return;
        }
        const double half = 1 / std::abs(direction);
        keep(-origin / direction - half, -origin / direction + half);
    }
    void keep_inside_sphere(Vec origin, Vec direction) {
        const double a = dot(direction, direction);
        const double b = dot(origin, direction);
        const double discriminant = b * b - a * (dot(origin, origin) - 1);
        if (discriminant <= 0) return keep(kInfinity, -kInfinity);
        keep((-b - std::sqrt(discriminant)) / a, (-b + std::sqrt(discriminant)) / a);
    }
};

Span intersect(Shape shape, Vec origin, Vec direction) {
    Span span;
    if (shape == Shape::sphere) {
        span.keep_inside_sphere(origin, direction);
        return span;
    }
    span.keep_inside_slab(origin.z, direction.z);
    if (shape == Shape::cylinder) {
        span.keep_inside_sphere({origin.x, origin.y, 0}, {direction.x, direction.y, 0});
    } else {
        span.keep_inside_slab(origin.x, direction.x);
        span.keep_inside_slab(origin.y, direction.y);
    }
    return span;
}

Vec unit_normal(Shape shape, Vec p) {
    constexpr double kOnFace = 1 - 1e-9;
    if (shape == Shape::sphere) return p;
    if (std::abs(p.z) > kOnFace) return {0, 0, p.z};
    if (shape == Shape::cylinder) return {p.x, p.y, 0};
    return std::abs(p.y) > kOnFace ? Vec{0, p.y, 0} : Vec{p.x, 0, 0};
}

bool misses_bounding_sphere(const Body& body, Vec origin, Vec direction) {
    const Vec offset = body.centre - origin;
    const double along = dot(offset, direction);
    return along * along < (dot(offset, offset) - dot(body.half_size, body.half_size)) * dot(direction, direction);
}

Body make_room(Random& random) {
    const Vec colour = random.uniform({0.6, 0.6, 0.6}, {0.9, 0.9, 0.9});
    const Orientation orientation(random.uniform(-20, 20), 0);
    return {Shape::room, {2.5, 0, 0.6}, {4.2, 3.6, 1.9}, orientation, colour, colour * Vec{0.7, 0.6, 0.5}, 1.6};
}

// Objects swing about a fixed place, so that a clip of any length keeps them in view.
Body make_object(Random& random, int index, double seconds) {
    constexpr std::array kShapes{Shape::sphere, Shape::box, Shape::cylinder, Shape::box, Shape::cylinder};
    constexpr std::array<Vec, 5> kSizes{
        {{0.45, 0.45, 0.45}, {0.3, 0.3, 0.35}, {0.25, 0.25, 0.5}, {0.02, 0.45, 0.35}, {0.04, 0.04, 0.7}}};
    const Vec half_size = kSizes[index % 5] * random.uniform({0.5, 0.5, 0.5}, {1.1, 1.1, 1.1});
    Vec centre = random.uniform({3.0, -0.45, -1.0}, {5.5, 0.45, 1.0});
    centre.y *= centre.x;
    const double time = index % 3 == 2 ? 0 : seconds;  // a third of them stand still
    const Vec swing = random.uniform({-0.2, -0.6, -0.2}, {0.2, 0.6, 0.2});
    const double phase = random.uniform(40, 90) * time;
    const Vec angles = random.uniform({0, -30, -25}, {360, 30, 25});  // yaw, pitch, and yaw a second
    const Vec colour = random.uniform({0.15, 0.15, 0.15}, {1, 1, 1});
    const Vec pattern_colour = (colour + random.uniform({0, 0, 0}, {1, 1, 1})) * 0.4;
    return {kShapes[index % 5], centre + swing * sine(phase), half_size, {angles.x + angles.z * time, angles.y}, colour,
            pattern_colour,     random.uniform(3, 9)};
}

}  // namespace

Scene::Scene(const Settings& settings, double seconds) {
    Random random(settings.seed);
    bodies_.push_back(make_room(random));
    for (int i = 0; i < settings.objects; ++i) bodies_.push_back(make_object(random, i, seconds * settings.motion));
}

Hit Scene::cast(Vec origin, Vec direction) const {
    Hit hit{kInfinity, 0, {}, {}};
    for (int index = 0; index < std::ssize(bodies_); ++index) {
        const Body& body = bodies_[index];
        if (misses_bounding_sphere(body, origin, direction)) continue;
        const Vec from = body.orientation.inwards(origin - body.centre) / body.half_size;
        const Vec along = body.orientation.inwards(direction) / body.half_size;
        const Span span = intersect(body.shape, from, along);
        const double distance = body.shape == Shape::room ? span.leave : span.enter;
        if (span.enter < span.leave && distance > 0 && distance < hit.distance) {
            hit = {distance, index, from + along * distance, {}};
        }
    }
    const Body& body = bodies_[hit.body];
    const Vec normal = normalised(body.orientation.outwards(unit_normal(body.shape, hit.point) / body.half_size));
    hit.normal = body.shape == Shape::room ? normal * -1 : normal;
    return hit;
}

// The pattern has sharp borders that are no depth edges, as real colour does.
Vec Scene::shade(const Hit& hit) const {
    const Body& body = bodies_[hit.body];
    const Vec place = hit.point * body.half_size * body.pattern_scale + Vec{7.3, 0.4, 0.2} * (hit.body + 1);
    const double pattern = std::clamp((value_noise(place) - 0.55) * 25, 0.0, 1.0);
    const double grain = 0.78 + 0.22 * value_noise(place * 7);
    const double light = 0.68 + 0.32 * dot(hit.normal, {-0.6, 0.48, 0.64});
    return (body.colour * (1 - pattern) + body.pattern_colour * pattern) * (grain * light);
}

}  // namespace scenegen
