// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes the input as each kind of frame side data, at the functions that receive it. packet_fuzz.cpp reaches what lies
// behind a layer's CRCs.
#include <array>

#include "support/images.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace segdepth;
    using namespace segdepth::test;
    constexpr int kSide = 8;  // as in the seeds
    const SegdepthBytes bytes{data, size};
    DepthPlane depth(kSide, kSide, 1000);
    std::fill_n(depth.data(), depth.area() / 3, 30000);
    const SegdepthImage image = image_of(depth);

    SegdepthGuideSettings view{};
    SegdepthEncoderSettings settings;
    segdepth_encoder_defaults(&settings);
    settings.width = settings.height = view.width = view.height = kSide;
    settings.bit_depth = view.bit_depth = 16;
    settings.threads = view.views = 1;
    settings.qp = 70;
    GuideHandle guide;
    EncoderHandle encoder;
    segdepth_guide_open(guide.receiver(), &view);
    settings.source_header = segdepth_guide_header(guide);
    segdepth_encoder_open(encoder.receiver(), &settings);
    SegdepthFrame frame{};
    SegdepthPacket packet;
    frame.depth = image;
    frame.guide = bytes;
    segdepth_encode(encoder, &frame, &packet);
    segdepth_encode(encoder, nullptr, &packet);

    std::array<std::int64_t, SEGDEPTH_MAX_VIEWS> offsets{};
    segdepth_layer_offsets(bytes, offsets.data());
    int only_refines = 0;
    segdepth_layer_only_refines(bytes, &only_refines);
    FinisherHandle finisher;
    segdepth_finisher_open(finisher.receiver(), 1);
    SegdepthUnfinished picture{};
    picture.base = image;
    picture.views = 1;
    picture.colour = &image;
    picture.layer = bytes;
    segdepth_finish(finisher, &picture);

    SegdepthBytes regions;
    picture.layer = {};
    picture.regions = bytes;
    segdepth_finish(finisher, &picture);
    segdepth_finisher_draw(finisher, 0, SEGDEPTH_DRAW_PARTITION, &image);
    segdepth_finisher_regions(finisher, 0, &regions);
    return 0;
}
