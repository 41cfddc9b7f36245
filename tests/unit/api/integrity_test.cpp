// SPDX-License-Identifier: LGPL-2.1-or-later
// What keeps wrong or missing depth from passing in silence.
#include <cfenv>

#include "api/self_check.h"
#include "description/description.h"
#include "support/streams.h"
#include "support/synthetic.h"

namespace segdepth::test {
namespace {

std::vector<DepthPlane> moving_scene(int frames) {
    std::vector<DepthPlane> video;
    for (int frame = 0; frame < frames; ++frame) {
        Random random(1);
        video.push_back(synthetic_depth(random, 48, 32, 12, frame));
    }
    return video;
}

SegdepthEncoderSettings scene_settings() { return settings_like(DepthPlane(48, 32)); }

// The same packets with other contents, and CRCs that are right for those.
template <class Change>
Stream altered(Stream stream, const Change& change) {
    const StreamHeader header = read_stream_header(stream.header);
    PacketChain chain(stream_identity(stream.header));
    for (Bytes& bytes : stream.packets) {
        Packet packet = read_packet_body(ByteSpan(bytes).first(bytes.size() - 4), header);
        change(packet);
        Bytes body;
        write_packet_body(body, packet, header);
        chain.seal(body);
        bytes = body;
    }
    return stream;
}

// SegdepthPicture.lost of each packet, or its status if that is a failure.
std::vector<std::int64_t> losses(const Stream& stream, const std::vector<int>& order) {
    DecoderHandle decoder;
    require_ok(segdepth_decoder_open(decoder.receiver(), bytes_of(stream.header), 1));
    std::vector<std::int64_t> result;
    for (const int index : order) {
        if (index < 0) {
            segdepth_decoder_flush(decoder);
            continue;
        }
        SegdepthPicture picture;
        const SegdepthStatus status = segdepth_decode(decoder, bytes_of(stream.packets[index]), &picture);
        REQUIRE(status != SEGDEPTH_OK || picture.number == index);
        result.push_back(status < 0 ? std::int64_t{status} : picture.lost);
    }
    return result;
}

}  // namespace

TEST_LOOP(an_intact_packet_that_decodes_to_other_depth_fails, 3) {
    SegdepthEncoderSettings settings = scene_settings();
    if (iteration == 1) settings.max_error = 3;
    if (iteration == 2) settings.qp = 50;
    const std::vector<DepthPlane> video = moving_scene(6);
    const Stream other = encode_all<Sample>(settings, {video[0], video[5]});
    const Stream reversed = encode_all<Sample>(settings, {video[5], video[0]});
    const auto base_of = [&](const Bytes& bytes) {
        return read_packet_body(ByteSpan(bytes).first(bytes.size() - 4), read_stream_header(other.header)).base;
    };
    const Stream sound = encode_all<Sample>(settings, {video[0], video[1]});
    const auto with_base = [&](bool key, const Bytes& from) {
        return altered(sound, [&](Packet& packet) { packet.base = packet.key == key ? base_of(from) : packet.base; });
    };
    REQUIRE(losses(with_base(true, reversed.packets[0]), {0})[0] == SEGDEPTH_ERROR_DAMAGED &&
            last_error_has("checksum"));
    REQUIRE(losses(with_base(false, other.packets[1]), {0, 1})[1] == (iteration == 2 ? 0 : SEGDEPTH_ERROR_DAMAGED));
}

TEST(a_key_packet_reveals_lost_packets) {
    SegdepthEncoderSettings settings = scene_settings();
    settings.key_interval = 3;
    const Stream stream = encode_all(settings, moving_scene(9));
    using List = std::vector<std::int64_t>;
    REQUIRE(losses(stream, {0, 1, 3, 4, 5, 6}) == List{0, 0, 1, 0, 0, 0});
    REQUIRE(losses(stream, {0, 1, 2, 6}) == List{0, 0, 0, 3});
    REQUIRE(losses(stream, {0, 2, 3}) == List{0, SEGDEPTH_ERROR_DAMAGED, 1});
    // A cut, a piece joined on, and a seek.
    REQUIRE(losses(stream, {3, 4, 0, 1, -1, 6}) == List{0, 0, 0, 0, 0});
}

TEST(pieces_join_whatever_their_guarantee_and_version) {
    const std::vector<DepthPlane> video = moving_scene(2);
    SegdepthEncoderSettings settings = scene_settings();
    Stream joined = encode_all(settings, video);
    const Stream old = altered(joined, [](Packet& packet) {
        packet.group = {.version = 1, .guarantee = {}, .map = {}};
        packet.checksum.reset();
    });
    settings.tolerance = "1%";
    const Stream bounded = encode_all(settings, video);
    for (const Stream* piece : {&bounded, &old}) std::ranges::copy(piece->packets, std::back_inserter(joined.packets));

    DecoderHandle decoder;
    require_ok(segdepth_decoder_open(decoder.receiver(), bytes_of(joined.header), 1));
    for (int i = 0; i < 6; ++i) {
        SegdepthPicture picture;
        SegdepthInfo info;
        require_ok(segdepth_decode(decoder, bytes_of(joined.packets[i]), &picture));
        require_ok(segdepth_read_header(picture.header, &info));
        REQUIRE(picture.lost == 0 && picture.number == (i < 4 ? i % 2 : -1));
        REQUIRE(info.lossless == (i < 2) && info.has_tolerance == (i / 2 == 1) && info.version == (i < 4 ? 2 : 1));
    }
    const std::vector<DepthPlane> decoded = decode_all<Sample>(joined);
    REQUIRE(decoded[1] == video[1] && decoded[3] == decode_all<Sample>(bounded)[1] && decoded[5] == video[1]);
}

TEST(a_key_packet_with_the_header_needs_nothing_else) {
    SegdepthEncoderSettings settings = scene_settings();
    settings.key_interval = 2;
    settings.repeat_header = 1;
    const std::vector<DepthPlane> video = moving_scene(4);
    Stream stream = encode_all(settings, video);
    SegdepthPacketInfo info;
    require_ok(segdepth_inspect_packet(bytes_of(stream.packets[1]), &info));
    REQUIRE(!info.key && info.header.size == 0);
    require_ok(segdepth_inspect_packet(bytes_of(stream.packets[2]), &info));
    REQUIRE(info.key &&
            decode_all<Sample>({copy_of(info.header), {stream.packets[2], stream.packets[3]}})[1] == video[3]);
    stream.packets[2][8] ^= 1;
    REQUIRE(segdepth_inspect_packet(bytes_of(stream.packets[2]), &info) < 0 && info.header.size == 0);
}

TEST_LOOP(the_self_check_fails_for_another_picture_and_for_a_broken_bound, 3) {
    SegdepthEncoderSettings settings = scene_settings();
    settings.max_error = 2;
    const DepthPlane source = moving_scene(1)[0];
    const Stream stream = encode_all<Sample>(settings, {source});
    const DepthPlane decoded = decode_all<Sample>(stream)[0];
    DepthPlane wrong = decoded;
    wrong(5, 7) += 3;
    const CodedFrame frame{stream.packets[0],
                           (iteration == 1 ? wrong : source).view(),
                           {},
                           {},
                           (iteration == 2 ? wrong : decoded).view(),
                           {},
                           {}};
    SelfCheck self_check(stream.header, 1);
    REQUIRE(throws(Fault::internal, [&] { self_check.check(frame); }) == (iteration > 0));
}

TEST(a_packet_that_fails_its_check_is_withheld_and_the_stream_goes_on) {
    const Warn quiet = [](const std::string&) {};
    StreamEncoder encoder(plan_encoder(scene_settings(), {}, quiet), quiet);
    int calls = 0;
    encoder.check_packets_with([&](const CodedFrame&) { check_writer(++calls != 2, "a test"); });
    std::vector<DepthPlane> video = moving_scene(3);
    Stream stream{{encoder.header().begin(), encoder.header().end()}, {}};
    for (DepthPlane& depth : video) {
        SegdepthFrame frame{};
        frame.depth = image_of(depth);
        throws(Fault::internal, [&] { stream.packets.push_back(copy_of(encoder.encode(&frame).bytes)); });
    }
    REQUIRE(decode_all<Sample>(stream) == std::vector{video[0], video[2]});
}

TEST(a_source_can_be_checked_against_a_decoded_picture) {
    SegdepthEncoderSettings settings = scene_settings();
    settings.max_error = 2;
    DepthPlane source = moving_scene(1)[0];
    const Stream stream = encode_all<Sample>(settings, {source});
    DepthPlane decoded = decode_all<Sample>(stream)[0];
    const SegdepthImage before = image_of(source);
    const SegdepthImage after = image_of(decoded);
    require_ok(segdepth_check_source(bytes_of(stream.header), &after, &before));
    source(3, 4) = decoded(3, 4) + 3;
    ck_assert_int_eq(segdepth_check_source(bytes_of(stream.header), &after, &before), SEGDEPTH_ERROR_MISMATCH);
    REQUIRE(last_error_has("at 3,4"));
}

TEST(a_frames_holes_are_not_coded_as_readings_for_want_of_a_source_header) {
    SegdepthEncoderSettings settings = scene_settings();
    settings.invalid = 65535;
    DepthPlane depth = moving_scene(1)[0];
    const Bytes header = encode_all<Sample>(settings, {depth}).header;
    settings = scene_settings();
    settings.qp = 50;
    EncoderHandle encoder;
    require_ok(segdepth_encoder_open(encoder.receiver(), &settings));
    SegdepthFrame frame{};
    frame.depth = image_of(depth);
    frame.header = bytes_of(header);
    SegdepthPacket packet;
    REQUIRE(segdepth_encode(encoder, &frame, &packet) == SEGDEPTH_ERROR_ARGUMENT && last_error_has("`invalid` 65535"));
}

TEST_LOOP(the_callers_rounding_mode_changes_nothing_and_is_kept, 3) {
    const int mode = std::array{FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD}[iteration];
    SegdepthEncoderSettings settings = scene_settings();
    settings.qp = 40;
    settings.preset = SEGDEPTH_PRESET_MEDIUM;
    settings.threads = settings.slices = 2;
    const std::vector<DepthPlane> video = moving_scene(3);
    const Stream expected = encode_all(settings, video);
    const std::vector<DepthPlane> pictures = decode_all<Sample>(expected);
    std::fesetround(mode);
    const bool same =
        encode_all(settings, video).packets == expected.packets && decode_all<Sample>(expected) == pictures;
    const int afterwards = std::fegetround();
    std::fesetround(FE_TONEAREST);
    REQUIRE(same && afterwards == mode);
}

TEST(reserved_words_must_be_zero) {
    SegdepthEncoderSettings settings = scene_settings();
    EncoderHandle encoder;
    settings.reserved[3] = 1;
    REQUIRE(segdepth_encoder_open(encoder.receiver(), &settings) == SEGDEPTH_ERROR_ARGUMENT &&
            last_error_has("reserved"));
    settings.reserved[3] = 0;
    require_ok(segdepth_encoder_open(encoder.receiver(), &settings));
    DepthPlane depth = moving_scene(1)[0];
    for (const bool in_image : {false, true}) {
        SegdepthFrame frame{};
        frame.depth = image_of(depth);
        (in_image ? frame.depth.reserved[0] : frame.reserved[0]) = -1;
        SegdepthPacket packet;
        REQUIRE(segdepth_encode(encoder, &frame, &packet) == SEGDEPTH_ERROR_ARGUMENT && last_error_has("reserved"));
    }
}

TEST_LOOP(the_qp_stays_between_its_limits, 3) {
    SegdepthEncoderSettings settings = scene_settings();
    settings.qp_min = 50;
    settings.qp_max = 56;
    settings.qp = iteration == 2 ? 70 : SEGDEPTH_UNSET;
    settings.bit_rate = std::array{100000000, 100, 0}[iteration];
    EncoderHandle encoder;
    require_ok(segdepth_encoder_open(encoder.receiver(), &settings));
    SegdepthPacket packet{};
    for (DepthPlane& depth : moving_scene(6)) {
        SegdepthFrame frame{};
        frame.depth = image_of(depth);
        require_ok(segdepth_encode(encoder, &frame, &packet));
        REQUIRE(packet.qp >= 50 && packet.qp <= 56);
    }
    ck_assert_int_eq(packet.qp, iteration == 0 ? 50 : 56);
}

}  // namespace segdepth::test
