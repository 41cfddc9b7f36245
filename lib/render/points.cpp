// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/points.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "description/description.h"
#include "image/depth_image.h"
#include "image/image.h"
#include "model/depth_scale.h"
#include "model/reprojection.h"

namespace segdepth {
namespace {

constexpr float kNotANumber = std::numeric_limits<float>::quiet_NaN();

// With not-a-number for every value that means "no reading".
Plane<float> read_values(const StreamHeader& header, const SegdepthImage& depth) {
    Plane<float> values(depth.width, depth.height);
    if (depth.is_float) {
        import_depth(depth, values.view());
    } else {
        DepthPlane samples(depth.width, depth.height);
        import_depth(depth, samples.view());
        for (std::size_t i = 0; i < samples.area(); ++i) {
            values[i] = samples[i] == header.format.invalid ? kNotANumber : static_cast<float>(samples[i]);
        }
    }
    for (const float invalid : header.other_invalid) {
        std::replace(values.data(), values.data() + values.area(), invalid, kNotANumber);
    }
    return values;
}

// What the stream leaves open is taken as the renderer takes it.
DepthScale scale_of(Camera camera, const SegdepthImage& depth) {
    DepthMeaning& meaning = camera.meaning;
    if (meaning.kind == DepthKind::unknown)
        meaning.kind = depth.bit_depth == 8 ? DepthKind::inverse : DepthKind::distance;
    if (depth.is_float && meaning.unit == 0) meaning.unit = 1;
    return {camera, depth.is_float ? 1 : depth.bit_depth};
}

}  // namespace

void find_points(const StreamHeader& header, int view, const SegdepthImage& depth, bool in_world, float* xyz) {
    check_image(depth);
    const Camera camera = camera_of_view(header, view);
    const PictureFormat& format = header.format;
    if (depth.width != format.width || depth.height != format.height || (depth.is_float != 0) != header.is_float() ||
        (!depth.is_float && depth.bit_depth != format.bit_depth)) {
        throw Error(Fault::invalid_argument, "the depth must be one view, with the stream's size and type of sample");
    }
    const DepthScale scale = scale_of(camera, depth);
    const Plane<float> values = read_values(header, depth);
    const Projector projector(camera);
    const Reprojection own(camera, camera);
    const Matrix3 turn = in_world ? inverted(camera.rotation) : kIdentity;
    const Vector3 origin = in_world ? camera.position : Vector3{};
    for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x, xyz += 3) {
            double nearness = std::isfinite(values(x, y)) ? scale.inverse_depth(values(x, y)) : 0;
            if (camera.world_z) nearness = own.nearness_from_world(x, y, nearness);
            std::fill_n(xyz, 3, kNotANumber);
            const std::optional<Vector3> ray = nearness > 0 ? projector.ray(x, y) : std::nullopt;
            if (!ray) continue;
            const Vector3 direction = product(turn, *ray);
            for (int i = 0; i < 3; ++i) xyz[i] = static_cast<float>(origin[i] + direction[i] / nearness);
        }
    }
}

}  // namespace segdepth
