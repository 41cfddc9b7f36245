// SPDX-License-Identifier: LGPL-2.1-or-later
// Any bytes are a published method's guided layer or an Error, and dropping layers from a good one leaves a good one.
// The first byte chooses the method, the bit depth and the views.
#include <algorithm>
#include <cstdlib>

#include "decoder/method_export.h"
#include "format/papers/methods.h"

using namespace segdepth;

namespace {

constexpr int kWidth = 37;
constexpr int kHeight = 21;

PictureFormat format_of(int choice) {
    PictureFormat format{kWidth, kHeight, 1 + (choice >> 3 & 1), (choice & 16) != 0 ? 16 : 8, -1, {}};
    for (int view = 0; (choice & 32) != 0 && view < format.views; ++view) {
        Camera& camera = format.cameras.emplace_back();
        camera.intrinsics = {40, 40, 18, 10, 0};
        camera.position = {0.1 * view, 0.02 * view, 0};
        camera.meaning = {format.bit_depth > 8 ? DepthKind::distance : DepthKind::inverse, 0, 1, 10};
        camera.world_z = (choice & 64) != 0;
    }
    return format;
}

ColourPicture patches() {
    ColourPicture colour;
    colour.planes.fill(Plane<std::uint8_t>(kWidth, kHeight, 128));
    for (int y = 0; y < kHeight; ++y) {
        for (int x = 0; x < kWidth; ++x)
            colour.planes[0](x, y) = static_cast<std::uint8_t>((x + y / 3) / 5 * 37 + y / 4 * 61);
    }
    return colour;
}

void decode(Method method, const PictureFormat& format, ByteSpan layer) {
    const std::vector<ColourPicture> colour(format.views, patches());
    DepthPlane depth(kWidth, kHeight * format.views);
    for (std::size_t i = 0; i < depth.area(); ++i)
        depth[i] = static_cast<Sample>(i % kWidth * format.max_value() / kWidth);
    ThreadPool pool;
    const MethodRegions decoded = decode_method(method, format, layer, colour, depth.view(), pool);
    const RegionExport regions = export_regions(decoded, depth.view(), format.height);
    for (std::size_t i = 0; i < depth.area(); ++i) {
        if (depth[i] > format.max_value() || regions.labels[i] >= regions.surfaces.size()) std::abort();
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0) return 0;
    const auto method = static_cast<Method>(1 + (data[0] & 7) % 5);
    const PictureFormat format = format_of(data[0]);
    const ByteSpan layer(data + 1, size - 1);
    try {
        PictureReport report;
        describe_method(method, layer, report);
        decode(method, format, layer);
    } catch (const Error&) {
        return 0;
    }
    if (method == Method::silhouettes) decode(method, format, drop_method_layers(method, layer, 1));
    return 0;
}
