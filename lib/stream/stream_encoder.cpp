#include "stream/stream_encoder.h"

#include <cstdlib>
#include <utility>

#include "packet/crc.h"
#include "samples/depth_image.h"
#include "samples/float_depth.h"

namespace segdepth {
namespace {

std::string size_text(int width, int height) { return std::to_string(width) + "x" + std::to_string(height); }

int rounded_milliseconds(std::int64_t microseconds) {
    return static_cast<int>((microseconds + (microseconds < 0 ? -500 : 500)) / 1000);
}

}  // namespace

StreamEncoder::StreamEncoder(EncoderPlan plan, Warn warn)
    : plan_(std::move(plan)),
      warn_(std::move(warn)),
      header_(write_stream_header(plan_.header)),
      chain_(header_),
      pool_(plan_.threads),
      // Reading the header back gives the picture encoder exactly what a decoder will have.
      pictures_(coding_format(read_stream_header(header_)), plan_.picture, pool_) {
    if (plan_.bit_rate > 0) rate_.emplace(plan_.bit_rate, plan_.frame_rate, plan_.key_interval);
}

SegdepthPacket StreamEncoder::encode(const SegdepthFrame& frame) {
    // Should anything below fail, the next picture is a key picture.
    const int until_key = std::exchange(until_key_, 0);
    const int last_origin = origin_;
    const std::int64_t time = std::clamp(frame.time, -kMaxTime, kMaxTime);
    check_frame(frame.depth);
    check_source({frame.header.data, frame.header.size});

    Packet packet;
    PictureInput input;
    input.depth = plan_.input.is_float ? quantise_floats(frame.depth) : borrow_depth(frame.depth, samples_);
    if (take_guide({frame.guide.data, frame.guide.size}, time, packet)) input.colour = guide_.colour;
    const bool cut = plan_.scene_cuts && scene_cuts_.is_cut(input.depth, plan_.header.format.invalid);
    input.key = until_key == 0 || frame.force_key || guide_.key || cut || origin_ != last_origin;
    input.qp = plan_.qp;
    packet.key = input.key;
    packet.origin = origin_;

    if (rate_) {
        rate_->begin(time);
        input.qp = code_at_rate(*rate_, input, packet);
    } else {
        code(input, packet);
    }
    until_key_ = (input.key ? plan_.key_interval : until_key) - 1;
    return {.bytes = {packet_.data(), packet_.size()}, .key = input.key, .qp = input.qp, .reserved = {}};
}

void StreamEncoder::check_frame(const SegdepthImage& image) const {
    const InputFormat& input = plan_.input;
    if (image.width != input.width || image.height != input.height) {
        throw Error(Fault::invalid_argument, "the size changed from " + size_text(input.width, input.height) + " to " +
                                                 size_text(image.width, image.height) +
                                                 ", but a stream has one size; encode each size into its own file");
    }
    if ((image.is_float != 0) != input.is_float || (!input.is_float && image.bit_depth != input.bit_depth)) {
        throw Error(Fault::invalid_argument,
                    "the bit depth changed, but a stream has only one; encode each into its own file");
    }
}

// The stream header was written before any frame, and cannot follow a source that changes.
void StreamEncoder::check_source(ByteSpan header) {
    if (header.empty() || std::ranges::equal(header, plan_.source_header)) return;
    const StreamHeader now = read_stream_header(header);
    const StreamHeader before = plan_.source_header.empty() ? StreamHeader() : read_stream_header(plan_.source_header);
    if (now.format.views != before.format.views) {
        throw Error(Fault::invalid_argument, "a frame holds " + std::to_string(now.format.views) +
                                                 " view(s), but the encoder was not opened with that source header");
    }
    if (now.meaning != before.meaning || now.format.cameras != before.format.cameras) {
        warn_once("the input's units or cameras have changed, but a stream keeps those that it began with");
    }
}

DepthView StreamEncoder::quantise_floats(const SegdepthImage& image) {
    floats_.resize(image.width, image.height);
    import_depth(image, floats_.view());
    const FloatRange range = range_of(floats_.view());
    const double step = plan_.header.step;
    // This waits for the first frame, because only its values tell which step to advise.
    if (step == 0) {
        throw Error(Fault::invalid_argument,
                    "float depth needs -depth_step, the precision to keep: " + advise_step(range));
    }
    if (!fits(range, {step, origin_})) {
        const std::optional<int> origin = find_origin(range, step);
        if (!origin) {
            throw Error(Fault::invalid_argument,
                        "the depth does not fit in 65535 steps of -depth_step: " + advise_step(range));
        }
        origin_ = *origin;
    }
    samples_.resize(image.width, image.height);
    quantise(floats_.view(), {step, origin_}, samples_.view());
    return samples_.view();
}

// Whether guide_ now holds colour that a decoder will find again.
bool StreamEncoder::take_guide(ByteSpan bytes, std::int64_t time, Packet& packet) {
    guide_.key = false;
    if (bytes.empty()) return false;
    if (!plan_.header.guided) {
        warn_once("frames carry colour, but the stream began without segdepthguide's header; coding them unguided");
        return false;
    }
    read_guide(bytes, guide_);
    if (guide_.colour.empty()) return false;

    const PictureFormat& format = plan_.header.format;
    const auto fits_view = [&](const ColourPicture& colour) {
        return colour.luma().width() == format.width && colour.luma().height() == format.height;
    };
    if (std::ssize(guide_.colour) != format.views || !std::ranges::all_of(guide_.colour, fits_view)) {
        throw Error(Fault::invalid_argument,
                    "the depth changed size after segdepthguide; scale or crop it before that filter");
    }
    for (int view = 0; view < format.views; ++view) {
        const std::int64_t offset = guide_.timing[view].time - time;
        if (std::abs(offset) > std::min(guide_.timing[view].reach, std::int64_t{kMaxColourOffset} * 1000)) {
            warn_once(
                "frames were retimed or doubled after segdepthguide, away from their colour, and are coded "
                "unguided. Use -fps_mode passthrough -enc_time_base filter, and retime before that filter");
            return false;
        }
        packet.colour_offsets[view] = rounded_milliseconds(offset);
    }
    return true;
}

// Leaves the packet in packet_. A predicted picture can be coded only once.
void StreamEncoder::code(const PictureInput& input, Packet packet) {
    const CodedPicture coded = pictures_.encode(input);
    packet.base = coded.base;
    packet.guided = coded.guided;
    if (!coded.guided.empty()) packet.colour_crc = crc_of(input.colour);
    packet_.clear();
    write_packet_body(packet_, packet, plan_.header.format.views);
    chain_.seal(packet_);
}

// Returns the qp that it chose.
int StreamEncoder::code_at_rate(RateControl& rate, PictureInput input, const Packet& packet) {
    do {
        input.qp = rate.choose(input.key);
        code(input, packet);
    } while (rate.wants_retry(input.key, input.qp, 8.0 * static_cast<double>(packet_.size())));
    if (rate.overrun()) {
        warn_once("-b:v is too low to hold, since holes and -max_error are kept at any rate; raise it, or -g");
    }
    return input.qp;
}

void StreamEncoder::warn_once(const char* message) {
    if (warned_.insert(message).second) warn_(message);
}

}  // namespace segdepth
