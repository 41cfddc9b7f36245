// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API from end to end, and what it does when memory runs out.
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <new>

#include "support/images.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace {

std::atomic<long> allocations_until_failure{0};  // no allocation fails while this is not positive

}  // namespace

void* operator new(std::size_t size) {
    if (allocations_until_failure > 0 && --allocations_until_failure == 0) throw std::bad_alloc();
    if (void* memory = std::malloc(size ? size : 1)) return memory;
    throw std::bad_alloc();
}
void* operator new(std::size_t size, const std::nothrow_t& /*unused*/) noexcept { return std::malloc(size ? size : 1); }
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

namespace segdepth::test {
namespace {

constexpr int kWidth = 40;
constexpr int kHeight = 24;

SegdepthEncoderSettings settings_for(int qp) {
    SegdepthEncoderSettings settings;
    segdepth_encoder_defaults(&settings);
    settings.width = kWidth;
    settings.height = kHeight;
    settings.bit_depth = 10;
    settings.qp = qp;
    settings.threads = 2;
    settings.slices = 2;
    return settings;
}

SegdepthGuideSettings view_settings() {
    SegdepthGuideSettings view{};
    view.width = kWidth;
    view.height = kHeight;
    view.bit_depth = 10;
    view.views = 1;
    return view;
}

DepthPlane scene(int shift = 0) {
    Random random(1);
    return synthetic_depth(random, kWidth, kHeight, 10, shift);
}

// Guides, encodes, thins, decodes and finishes two frames, allocating nothing itself. Stops at the first failure.
SegdepthStatus whole_path(int qp, DepthPlane& depth, DepthPlane& finished) {
    SegdepthStatus status = SEGDEPTH_OK;
    const auto ok = [&](SegdepthStatus result) { return (status = result) == SEGDEPTH_OK; };
    GuideHandle guide;
    EncoderHandle encoder;
    ThinnerHandle thinner;
    DecoderHandle decoder;
    FinisherHandle finisher;

    const SegdepthGuideSettings view = view_settings();
    if (!ok(segdepth_guide_open(guide.receiver(), &view))) return status;
    SegdepthEncoderSettings settings = settings_for(qp);
    settings.source_header = segdepth_guide_header(guide);
    bool going = ok(segdepth_encoder_open(encoder.receiver(), &settings)) &&
                 ok(segdepth_thinner_open(thinner.receiver(), segdepth_encoder_header(encoder), 9)) &&
                 ok(segdepth_decoder_open(decoder.receiver(), segdepth_thinner_header(thinner), 2)) &&
                 ok(segdepth_finisher_open(finisher.receiver(), 2));

    SegdepthFrame frame{};
    SegdepthColour colour{};
    SegdepthUnfinished base{};
    frame.depth = colour.image = image_of(depth, 10);
    base.base = image_of(finished, 10);
    base.views = 1;
    base.colour = &colour.image;
    for (int i = 0; i < 3 && going; ++i) {
        SegdepthPacket packet{};
        SegdepthBytes thinned;
        SegdepthPicture picture{};
        going = ok(segdepth_guide_frame(guide, &colour, 0, &frame.guide)) &&
                ok(segdepth_encode(encoder, i < 2 ? &frame : nullptr, &packet));
        if (packet.bytes.size == 0) continue;
        going = ok(segdepth_thin(thinner, packet.bytes, &thinned)) && ok(segdepth_decode(decoder, thinned, &picture)) &&
                ok(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &base.base)) &&
                ok(segdepth_decoder_regions(decoder, &base.regions));
        base.layer = picture.layer;
        going = going && ok(segdepth_finish(finisher, &base)) &&
                ok(segdepth_finisher_draw(finisher, 0, SEGDEPTH_DRAW_DEPTH, &base.base));
    }
    return status;
}

}  // namespace

TEST_LOOP(a_failed_allocation_is_an_error_and_never_other_depth, 2) {
    const int qp = iteration ? 45 : SEGDEPTH_UNSET;
    DepthPlane depth = scene();
    DepthPlane expected(kWidth, kHeight);
    ck_assert_int_eq(whole_path(qp, depth, expected), SEGDEPTH_OK);
    REQUIRE(iteration ? mean_squared_error(depth.view(), expected.view()) < 400 : expected == depth);

    // Early allocations fail one by one, and later ones in growing strides from both ends.
    DepthPlane finished(kWidth, kHeight);
    allocations_until_failure = 1L << 30;
    whole_path(qp, depth, finished);
    const long count = (1L << 30) - allocations_until_failure.exchange(0);
    for (long stride = 1; stride < count / 2; stride += 1 + stride / 8) {
        for (const long failing : {stride, count + 1 - stride}) {
            allocations_until_failure = failing;
            const SegdepthStatus status = whole_path(qp, depth, finished);
            const bool reached = allocations_until_failure.exchange(0) <= 0;
            ck_assert_int_eq(status, reached ? SEGDEPTH_ERROR_MEMORY : SEGDEPTH_OK);
            REQUIRE(reached || finished == expected);
        }
    }
}

TEST(a_stream_goes_on_after_a_refused_frame) {
    const SegdepthEncoderSettings settings = settings_for(SEGDEPTH_UNSET);
    EncoderHandle encoder;
    DecoderHandle decoder;
    ck_assert_int_eq(segdepth_encoder_open(encoder.receiver(), &settings), SEGDEPTH_OK);
    ck_assert_int_eq(segdepth_decoder_open(decoder.receiver(), segdepth_encoder_header(encoder), 1), SEGDEPTH_OK);
    for (int i = 0; i < 5; ++i) {
        DepthPlane depth = i == 2 ? DepthPlane(kWidth, 3) : scene(i);
        SegdepthFrame frame{};
        frame.depth = image_of(depth, 10);
        SegdepthPacket packet;
        ck_assert_int_eq(segdepth_encode(encoder, &frame, &packet), i == 2 ? SEGDEPTH_ERROR_ARGUMENT : SEGDEPTH_OK);
        if (i == 2) continue;
        ck_assert_int_eq(packet.key, i == 0);

        SegdepthPicture picture;
        DepthPlane decoded(kWidth, kHeight);
        const SegdepthImage image = image_of(decoded, 10);
        ck_assert_int_eq(segdepth_decode(decoder, packet.bytes, &picture), SEGDEPTH_OK);
        ck_assert_int_eq(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &image), SEGDEPTH_OK);
        REQUIRE(decoded == depth);
    }
    REQUIRE(std::strstr(segdepth_last_error(), "from 40x24 to 40x3"));
}

TEST_LOOP(only_guided_lossy_coding_with_time_to_spare_holds_a_frame_back, 5) {
    const SegdepthGuideSettings view = view_settings();
    GuideHandle guide;
    ck_assert_int_eq(segdepth_guide_open(guide.receiver(), &view), SEGDEPTH_OK);
    SegdepthEncoderSettings settings = settings_for(iteration == 1 ? SEGDEPTH_UNSET : 40);
    if (iteration != 2) settings.source_header = segdepth_guide_header(guide);
    if (iteration == 3) settings.preset = SEGDEPTH_PRESET_FAST;
    if (iteration == 4) settings.key_interval = 1;
    EncoderHandle encoder;
    ck_assert_int_eq(segdepth_encoder_open(encoder.receiver(), &settings), SEGDEPTH_OK);

    std::vector<std::int64_t> times;
    for (int i = 1; i <= 4; ++i) {
        DepthPlane depth = scene(i);
        SegdepthFrame frame{};
        frame.depth = image_of(depth, 10);
        frame.time = i;
        SegdepthPacket packet;
        ck_assert_int_eq(segdepth_encode(encoder, i <= 2 ? &frame : nullptr, &packet), SEGDEPTH_OK);
        times.push_back(packet.bytes.size ? packet.time : 0);
    }
    REQUIRE(times == (iteration == 0 ? std::vector<std::int64_t>{0, 1, 2, 0} : std::vector<std::int64_t>{1, 2, 0, 0}));
}

TEST(a_failure_while_a_frame_is_held_loses_only_the_new_frame) {
    const SegdepthGuideSettings view = view_settings();
    GuideHandle guide;
    EncoderHandle encoder;
    DecoderHandle decoder;
    ck_assert_int_eq(segdepth_guide_open(guide.receiver(), &view), SEGDEPTH_OK);
    SegdepthEncoderSettings settings = settings_for(40);
    settings.source_header = segdepth_guide_header(guide);
    ck_assert_int_eq(segdepth_encoder_open(encoder.receiver(), &settings), SEGDEPTH_OK);
    ck_assert_int_eq(segdepth_decoder_open(decoder.receiver(), segdepth_encoder_header(encoder), 1), SEGDEPTH_OK);

    std::vector<std::int64_t> times;
    for (int i = 0; i < 6; ++i) {
        DepthPlane depth = scene(i);
        SegdepthFrame frame{};
        frame.depth = image_of(depth, 10);
        frame.time = i;
        SegdepthPacket packet;
        SegdepthPicture picture;
        allocations_until_failure = i == 3 ? 2 : 0;
        ck_assert_int_eq(segdepth_encode(encoder, i < 5 ? &frame : nullptr, &packet),
                         i == 3 ? SEGDEPTH_ERROR_MEMORY : SEGDEPTH_OK);
        if (packet.bytes.size == 0) continue;
        times.push_back(packet.time);
        ck_assert_int_eq(segdepth_decode(decoder, packet.bytes, &picture), SEGDEPTH_OK);
    }
    REQUIRE(times == std::vector<std::int64_t>{0, 1, 2, 4});
}

TEST(misuse_is_an_error) {
    const SegdepthEncoderSettings settings = settings_for(30);
    EncoderHandle encoder;
    DecoderHandle decoder;
    FinisherHandle finisher;
    DepthPlane depth = scene();
    const SegdepthImage image = image_of(depth, 10);
    SegdepthPicture picture;
    ck_assert_int_eq(segdepth_encoder_open(encoder.receiver(), nullptr), SEGDEPTH_ERROR_ARGUMENT);
    ck_assert_int_eq(segdepth_encoder_open(encoder.receiver(), &settings), SEGDEPTH_OK);
    ck_assert_int_eq(segdepth_decoder_open(decoder.receiver(), {nullptr, 0}, 1), SEGDEPTH_ERROR_DAMAGED);
    ck_assert_int_eq(segdepth_decoder_open(decoder.receiver(), segdepth_encoder_header(encoder), 1), SEGDEPTH_OK);
    ck_assert_int_eq(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &image), SEGDEPTH_ERROR_ARGUMENT);
    ck_assert_int_eq(segdepth_decode(decoder, {nullptr, 9}, &picture), SEGDEPTH_ERROR_ARGUMENT);
    ck_assert_int_eq(segdepth_finisher_open(finisher.receiver(), 1), SEGDEPTH_OK);
    ck_assert_int_eq(segdepth_finisher_draw(finisher, 0, SEGDEPTH_DRAW_DEPTH, &image), SEGDEPTH_ERROR_ARGUMENT);
}

}  // namespace segdepth::test
