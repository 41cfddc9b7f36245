// SPDX-License-Identifier: LGPL-2.1-or-later
// Whatever cameras a stream holds, carrying samples between them gives valid samples, and rendering is safe.
#include <cstdlib>

#include "format/packet/camera_syntax.h"
#include "model/view_transfer.h"
#include "render/synthesis/renderer.h"

using namespace segdepth;

namespace {

constexpr int kViewWidth = 19;
constexpr int kViewHeight = 6;

void transfer_samples(const Camera& from, const Camera& to) {
    const ViewTransfer transfer(from, to, {8192, 8192, 16, 0});
    for (const int at : {0, 100, 8191}) {
        for (const int sample : {1, 77, 65535}) {
            const auto point = transfer(at, 8191 - at, sample);
            if (point && (point->sample < 1 || point->sample > 65535)) std::abort();
        }
    }
}

SegdepthImage grey_image(Plane<std::uint8_t>& plane) {
    SegdepthImage image{};
    image.width = kViewWidth;
    image.height = kViewHeight;
    image.bit_depth = 8;
    image.components[0] = {plane.data(), kViewWidth, 1};
    return image;
}

void render(const Camera& from, const Camera& to, ByteSpan samples) {
    Plane<std::uint8_t> in(kViewWidth, kViewHeight);
    Plane<std::uint8_t> out(kViewWidth, kViewHeight);
    for (std::size_t i = 0; i < in.area(); ++i) in[i] = samples[i / 3 % samples.size()];
    const SegdepthImage source = grey_image(in);
    const SegdepthImage result = grey_image(out);
    const std::array views{InputView(source, source, {})};
    const Shot shot{{{fitted_to(from, kViewWidth, kViewHeight), 8, 0}}, fitted_to(to, kViewWidth, kViewHeight)};
    Renderer(true, 1).render(views, shot, {&result, &result, &result});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::vector<Camera> cameras;
    try {
        ByteReader reader({data, size});
        cameras = read_cameras(reader, 2, 2);
    } catch (const Error&) {
        return 0;
    }
    if (cameras.size() == 2 && DepthScale::known_for(cameras[0]) && DepthScale::known_for(cameras[1])) {
        transfer_samples(cameras[0], cameras[1]);
        render(cameras[0], cameras[1], {data, size});
    }
    return 0;
}
