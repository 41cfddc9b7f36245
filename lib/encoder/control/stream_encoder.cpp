// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/stream_encoder.h"

#include <memory>
#include <set>
#include <utility>

#include "encoder/values/patch_search.h"
#include "format/packet/crc.h"

namespace segdepth {
namespace {

// Copies of the result share what has been said.
Warn without_repeats(const Warn& warn) {
    return [warn, said = std::make_shared<std::set<std::string>>()](const std::string& message) {
        if (said->insert(message).second) warn(message);
    };
}

int offset_qp(int qp, const ReadyFrame& frame) { return std::clamp(qp + frame.qp_offset, 0, kMaxQp); }

// One quick pass, so that no fault in a search can get a checksum that vouches for it.
void check_samples(DepthView source, DepthView decoded, int bound, int invalid) {
    if (bound < 0 && invalid < 0) return;
    const auto most = static_cast<Sample>(bound < 0 ? 65535 : bound);
    const auto hole = static_cast<Sample>(invalid);
    // A maximum and masks, where flags would keep the loop from being vectorised.
    Sample worst = 0;
    Sample holes_differ = 0;
    for (int y = 0; y < source.height; ++y) {
        const Sample* const a = source.row(y);
        const Sample* const b = decoded.row(y);
        if (std::equal(a, a + source.width, b)) continue;
        for (int x = 0; x < source.width; ++x) {
            const Sample wanted = a[x];
            const Sample got = b[x];
            worst = std::max(worst, static_cast<Sample>(wanted > got ? wanted - got : got - wanted));
            holes_differ |= static_cast<Sample>((wanted == hole ? 65535 : 0) ^ (got == hole ? 65535 : 0));
        }
    }
    check_writer(worst <= most, "a sample is beyond its bound");
    check_writer(invalid < 0 || holes_differ == 0, "a hole has changed");
}

}  // namespace

StreamEncoder::StreamEncoder(EncoderPlan plan, const Warn& warn)
    : plan_(std::move(plan)),
      warn_(without_repeats(warn)),
      header_(write_stream_header(plan_.header)),
      chain_(stream_identity(header_)),
      pool_(plan_.threads),
      intake_(plan_, warn_) {
    if (plan_.bit_rate > 0) rate_.emplace(plan_.bit_rate, plan_.frame_rate, plan_.key_interval, plan_.qp_range);
    prepare_pictures(plan_.values.integer_map);
}

// A curve of floats brings its own bound, which may change at a key picture.
void StreamEncoder::prepare_pictures(const ValueMap& map) {
    PictureSettings settings = plan_.picture;
    if (map.kind == ValueMap::Kind::curve) settings.max_error = map.slack;
    if (pictures_ && settings.max_error == sample_bound_) return;
    GroupHeader group;
    group.map = map;
    // Reading the header back gives the picture encoder exactly what a decoder will have.
    pictures_ = std::make_unique<PictureEncoder>(coding_format(read_stream_header(header_), group), settings, pool_);
    sample_bound_ = settings.max_error;
}

SegdepthPacket StreamEncoder::encode(const SegdepthFrame* frame) {
    ReadyFrame* taken = nullptr;
    if (frame) {
        taken = &frames_[held_ == frames_.data()];
        intake_.take(*frame, *taken);
    } else {
        intake_.make_next_key();
    }
    const ReadyFrame* const due = plan_.looks_ahead ? held_ : taken;
    const ReadyFrame* const next = plan_.looks_ahead ? taken : nullptr;
    try {
        const SegdepthPacket packet = due ? code_frame(*due, next) : SegdepthPacket{};
        held_ = next;
        return packet;
    } catch (...) {
        intake_.make_next_key();  // it believes that this frame was taken
        throw;
    }
}

SegdepthPacket StreamEncoder::code_frame(const ReadyFrame& frame, const ReadyFrame* next) {
    Packet packet = frame.packet;
    if (std::exchange(interrupted_, true)) packet.key = true;
    if (packet.key) {
        prepare_pictures(packet.group.map);
        packet.group.first_number = packets_;
        if (plan_.repeats_header) packet.header = header_;
    }

    PictureInput input;
    input.depth = frame.depth;
    input.colour = frame.colour;
    if (plan_.qp >= 0) input.qp = offset_qp(plan_.qp, frame);
    input.key = packet.key;
    if (next && !next->packet.key) input.next = next->depth;
    input.alone = input.key && (plan_.looks_ahead ? input.next.empty() : plan_.key_interval == 1);

    if (rate_) {
        rate_->begin(frame.time);
        input.qp = code_at_rate(*rate_, frame, input, packet);
    } else {
        code_picture(frame, input, packet);
    }
    if (check_) check_(coded_);
    interrupted_ = false;
    ++packets_;
    return {.bytes = {packet_.data(), packet_.size()},
            .time = frame.time,
            .key = input.key,
            .qp = input.qp,
            .reserved = {}};
}

// Returns the qp that it chose.
int StreamEncoder::code_at_rate(RateControl& rate, const ReadyFrame& frame, PictureInput input, const Packet& packet) {
    int qp = 0;
    do {
        qp = rate.choose(input.key);
        input.qp = offset_qp(qp, frame);
        code_picture(frame, input, packet);
    } while (rate.wants_retry(input.key, qp, 8.0 * static_cast<double>(packet_.size())));
    if (rate.overrun()) {
        warn_(
            "`bit_rate` is too low to hold, since holes, `max_error`, `tolerance` and `qp_max` are kept at any rate; "
            "raise it, or `key_interval`");
    }
    return input.qp;
}

// Leaves the packet in packet_, and describes it in coded_. A predicted picture can be coded only once.
void StreamEncoder::code_picture(const ReadyFrame& frame, const PictureInput& input, Packet packet) {
    const ValueMapping& mapping = frame.quantiser->mapping();
    const CodedPicture coded = pictures_->encode(input);
    check_samples(frame.depth, coded.base_picture, sample_bound_, mapping.hole_sample());
    coded_ = {{}, frame.depth, {}, frame.colour, coded.base_picture, coded.finished_picture, {}};

    Bytes patches;
    if (!mapping.is_identity()) {
        choose_patches(mapping, packet.group.guarantee, frame.values.view(), coded.base_picture, target_values_, pool_);
        patches = values_.write(mapping, coded.base_picture, packet.key, target_values_.view(), pool_);
        coded_.source_values = frame.values.view();
        coded_.values = target_values_.view();
    }
    if (has_checksum(packet.group, packet.key)) {
        const bool is_float = plan_.header.is_float();
        const std::uint32_t crc = mapping.is_identity() ? crc_of(coded.base_picture) : crc_of(coded_.values, is_float);
        packet.checksum = checksum_from(crc, packet.group);
    }

    packet.patches = patches;
    packet.base = coded.base;
    packet.guided = coded.guided;
    packet.refined = coded.refined;
    packet.refinement = coded.refinement;
    if (packet.needs_colour()) packet.colour_crc = crc_of(input.colour);
    packet_.clear();
    write_packet_body(packet_, packet, plan_.header);
    chain_.seal(packet_);
    coded_.packet = packet_;
}

}  // namespace segdepth
