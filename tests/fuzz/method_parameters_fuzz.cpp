// SPDX-License-Identifier: LGPL-2.1-or-later
// Any text is a published method's parameters or is refused, and an encoder that accepts them writes a stream that can
// be finished. The first byte chooses the method.
#include <string>

#include "support/images.h"
#include "support/refusal.h"

using namespace segdepth;
using namespace segdepth::test;

namespace {

constexpr int kSide = 12;

void finish(SegdepthBytes header, SegdepthBytes packet, const SegdepthImage& depth, const SegdepthImage& colour) {
    DecoderHandle decoder;
    FinisherHandle finisher;
    SegdepthPicture picture;
    require(segdepth_decoder_open(decoder.receiver(), header, 1));
    require(segdepth_decode(decoder, packet, &picture));
    require(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &depth));
    require(segdepth_finisher_open(finisher.receiver(), 1));
    const SegdepthUnfinished unfinished{depth, 1, picture.layer, &colour, {}, {}};
    require(segdepth_finish(finisher, &unfinished));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0) return 0;
    const std::string text(data + 1, data + size);
    SegdepthGuideSettings view{};
    SegdepthEncoderSettings settings;
    segdepth_encoder_defaults(&settings);
    settings.width = settings.height = view.width = view.height = kSide;
    settings.bit_depth = view.bit_depth = 8;
    settings.threads = settings.key_interval = view.threads = view.views = 1;
    settings.qp = 30;
    settings.preset = SEGDEPTH_PRESET_FAST;
    settings.method = static_cast<SegdepthMethod>(1 + data[0] % SEGDEPTH_METHOD_EDGEBLOCKS);
    settings.method_parameters = text.c_str();
    GuideHandle guide;
    EncoderHandle encoder;
    require(segdepth_guide_open(guide.receiver(), &view));
    settings.source_header = segdepth_guide_header(guide);
    const SegdepthStatus opened = segdepth_encoder_open(encoder.receiver(), &settings);
    if (opened == SEGDEPTH_ERROR_ARGUMENT) return 0;
    require(opened);

    Plane<std::uint8_t> depth(kSide, kSide);
    for (std::size_t i = 0; i < depth.area(); ++i) depth[i] = static_cast<std::uint8_t>(i % kSide / 5 * 90 + i / 3);
    Plane<std::uint8_t> shades = depth;
    SegdepthColour colour{};
    colour.image = image_of(shades);
    SegdepthFrame frame{};
    frame.depth = image_of(depth);
    SegdepthPacket packet;
    require(segdepth_guide_frame(guide, &colour, 0, &frame.guide));
    require(segdepth_encode(encoder, &frame, &packet));
    finish(segdepth_encoder_header(encoder), packet.bytes, frame.depth, colour.image);
    return 0;
}
