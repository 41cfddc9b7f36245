// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder's round trip on values that no scene has: the input's own bytes, as floats or integers, under every kind
// of bound. encoder_fuzz.cpp varies the scenes instead.
//
// Input: bytes that choose the settings, then the values of two pictures, repeated if they run out.

#include "support/hard_scenes.h"
#include "support/images.h"
#include "support/refusal.h"

using namespace segdepth;
using namespace segdepth::test;

namespace {

constexpr std::size_t kChoices = 9;

SegdepthEncoderSettings settings_of(Chooser choose) {
    SegdepthEncoderSettings s;
    segdepth_encoder_defaults(&s);
    s.threads = s.self_check = 1;
    s.width = choose.between(1, 8);
    s.height = choose.between(1, 4);
    s.bit_depth = choose.among({32, 32, 16, 8});
    s.is_float = s.bit_depth == 32;
    s.preset = choose.among({SEGDEPTH_PRESET_ULTRAFAST, SEGDEPTH_PRESET_FAST, SEGDEPTH_PRESET_MEDIUM});
    s.invalid_values = choose.among<const char*>({nullptr, "0", "0,255", "1,2,3", "nan,inf,-1"});
    s.tolerance = choose.among<const char*>({nullptr, nullptr, "1%", "50%", "3", "1e-20+0.1%", "1@10,900@1000"});
    s.depth_step = choose.among({0.0, 0.0, 0.0, 0.001, 1e-30, 1e30}) * s.is_float;
    s.max_error = choose.among({SEGDEPTH_UNSET, SEGDEPTH_UNSET, SEGDEPTH_UNSET, 5});
    const int loss = choose.between(0, 3);
    if (loss > 1) s.qp = 40;
    s.relative_qp = loss == 3;
    // Only the first picture would be refused for this.
    const bool lacks_step = s.max_error > 0 || (loss == 2 && s.tolerance == nullptr);
    if (s.is_float && s.depth_step == 0 && lacks_step) s.depth_step = 1;
    return s;
}

template <class T>
void round_trip(const SegdepthEncoderSettings& settings, ByteSpan values) {
    EncoderHandle encoder;
    DecoderHandle decoder;
    const SegdepthStatus opened = segdepth_encoder_open(encoder.receiver(), &settings);
    if (opened == SEGDEPTH_ERROR_ARGUMENT) return;  // the choices conflict
    require(opened);
    require(segdepth_decoder_open(decoder.receiver(), segdepth_encoder_header(encoder), 1));

    Plane<T> source(settings.width, settings.height);
    Plane<T> decoded = source;
    const SegdepthImage output = image_of(decoded);
    SegdepthFrame frame{};
    frame.depth = image_of(source);
    for (std::size_t number = 0, next = 0; number < 2; ++number) {
        for (std::size_t i = 0; i < source.area() * sizeof(T); ++i) {
            frame.depth.components[0].data[i] = values[next++ % values.size()];
        }
        SegdepthPacket packet;
        SegdepthPicture picture;
        require(segdepth_encode(encoder, &frame, &packet));
        require(segdepth_decode(decoder, packet.bytes, &picture));
        require(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &output));
        require(segdepth_check_source(picture.header, &output, &frame.depth));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size <= kChoices) return 0;
    const SegdepthEncoderSettings settings = settings_of(Chooser({data, kChoices}, 0));
    const ByteSpan values(data + kChoices, size - kChoices);
    if (settings.is_float) {
        round_trip<float>(settings, values);
    } else if (settings.bit_depth == 8) {
        round_trip<std::uint8_t>(settings, values);
    } else {
        round_trip<std::uint16_t>(settings, values);
    }
    return 0;
}
