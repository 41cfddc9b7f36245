// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/lens_geometry.h"

#include <limits>

#include "base/bands.h"

namespace segdepth {

LensMap lens_map(const Eye& from, const Eye& to) {
    const LensReprojection geometry(from.camera, to.camera);
    const Intrinsics& k = to.camera.intrinsics;
    LensMap map{};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) map.motion[i][j] = narrowed(geometry.rotation[i][j]);
        map.motion[i][3] = narrowed(geometry.baseline[i]);
    }
    map.model = to.camera.lens.model;
    const auto coefficient = [&to](int i) { return narrowed(to.camera.lens.coefficients[i]); };
    if (map.model == LensModel::fisheye) {
        map.numerator = {coefficient(0), coefficient(1), coefficient(2), coefficient(3)};
    } else {
        map.numerator = {coefficient(0), coefficient(1), coefficient(4), 0};
        map.denominator = {coefficient(5), coefficient(6), coefficient(7)};
        map.p1 = coefficient(2);
        map.p2 = coefficient(3);
    }
    map.squared_field = narrowed(geometry.to.field() * geometry.to.field());
    map.fx = narrowed(k.fx);
    map.fy = narrowed(k.fy);
    map.cx = narrowed(k.cx);
    map.cy = narrowed(k.cy);
    map.skew = narrowed(k.skew);
    map.period = wraps_around(to.camera) ? static_cast<float>(to.camera.width) : 0;
    map.from_radius = narrowed(from.turning_radius);
    map.to_radius = narrowed(to.turning_radius);
    return map;
}

const RayTable& RayCache::rays_of(const Camera& camera, ThreadPool& pool) {
    for (RayTable& table : tables_) {
        if (table.intrinsics == camera.intrinsics && table.lens == camera.lens &&
            table.axes[0].width() == camera.width && table.axes[0].height() == camera.height) {
            table.used = true;
            return table;
        }
    }
    RayTable table{camera.intrinsics, camera.lens, {}};
    for (Plane<float>& axis : table.axes) axis.resize(camera.width, camera.height);
    const Projector projector(camera);
    for_each_band(pool, camera.height, [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            for (int x = 0; x < camera.width; ++x) {
                const std::optional<Vector3> ray = projector.ray(x, y);
                for (int i = 0; i < 3; ++i) {
                    table.axes[i](x, y) = ray ? narrowed((*ray)[i]) : std::numeric_limits<float>::quiet_NaN();
                }
            }
        }
    });
    return tables_.emplace_back(std::move(table));
}

void RayCache::drop_unused() {
    tables_.remove_if([](const RayTable& table) { return !table.used; });
    for (RayTable& table : tables_) table.used = false;
}

}  // namespace segdepth
