// SPDX-License-Identifier: LGPL-2.1-or-later
// Colour and depth that agree, and one trip through a method.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "decoder/method_export.h"
#include "encoder/papers/method_encoder.h"
#include "format/papers/methods.h"
#include "support/synthetic.h"

namespace segdepth::test {

inline constexpr std::array kMethods{Method::merge, Method::hierarchy, Method::quadtree, Method::silhouettes,
                                     Method::edgeblocks};

struct Scene {
    PictureFormat format;
    DepthPlane depth;  // the views stacked
    DepthPlane base;
    std::vector<ColourPicture> colour;
};

// The colour follows the depth, with a little noise. The base picture is flat in blocks of 16 pixels.
inline Scene scene_of(const DepthPlane& depth, int bit_depth = 8, int views = 1) {
    Scene scene{{depth.width(), depth.height() / views, views, bit_depth, -1, {}}, depth, depth, {}};
    Random random(1);
    for (int y = 0; y < depth.height(); ++y) {
        const int row = y % scene.format.height;
        if (row == 0)
            scene.colour.emplace_back().planes.fill(Plane<std::uint8_t>(scene.format.width, scene.format.height, 128));
        for (int x = 0; x < depth.width(); ++x) {
            scene.colour.back().planes[0](x, row) =
                static_cast<std::uint8_t>((depth(x, y) >> (bit_depth - 8)) ^ random.between(0, 1));
            scene.base(x, y) = depth(x & ~15, y & ~15);
        }
    }
    return scene;
}

inline Scene synthetic_scene(int seed, int width, int height, int bit_depth = 8, int views = 1) {
    DepthPlane depth(width, height * views);
    for (int view = 0; view < views; ++view) {
        Random random(seed);
        copy(synthetic_depth(random, width, height, bit_depth, 2 * view).view(),
             depth.view().rows(view * height, height));
    }
    return scene_of(depth, bit_depth, views);
}

// Side by side and parallel: a sample of 8 bits moves left by a sixteenth of its value from one view to the next.
inline std::vector<Camera> rectified_cameras(const PictureFormat& format) {
    std::vector<Camera> cameras(format.views);
    for (int view = 0; view < format.views; ++view) {
        cameras[view].intrinsics = {100, 100, format.width / 2.0, format.height / 2.0, 0};
        cameras[view].position = {view * 255.0 / 1600, 0, 0};
        cameras[view].meaning = {DepthKind::inverse, 0, 1, 1e9};
    }
    return cameras;
}

inline Bytes encode(const Scene& scene, Method method, int qp, const MethodParameters& parameters = {},
                    int threads = 1) {
    ThreadPool pool(threads);
    return MethodEncoder(scene.format, method, parameters, pool)
        .encode(scene.depth.view(), scene.base.view(), scene.colour, qp);
}

inline DepthPlane decode(const Scene& scene, Method method, ByteSpan layer, RegionExport* regions = nullptr,
                         int threads = 1) {
    ThreadPool pool(threads);
    DepthPlane depth = scene.base;
    const MethodRegions decoded = decode_method(method, scene.format, layer, scene.colour, depth.view(), pool);
    if (regions != nullptr) *regions = export_regions(decoded, depth.view(), scene.format.height);
    return depth;
}

inline double error_of(const Scene& scene, Method method, ByteSpan layer) {
    return mean_squared_error(scene.depth.view(), decode(scene, method, layer).view());
}

inline PictureReport report_of(Method method, ByteSpan layer) {
    PictureReport report;
    describe_method(method, layer, report);
    return report;
}

// -1 if there is none.
inline double extra(const PictureReport& report, const std::string& name) {
    for (const auto& [key, value] : report.extras) {
        if (key == name) return value;
    }
    return -1;
}

}  // namespace segdepth::test
