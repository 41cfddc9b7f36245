// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/encoder_intake.h"

#include <cstdlib>

#include "image/depth_image.h"
#include "image/float_depth.h"

namespace segdepth {
namespace {

std::string size_text(int width, int height) { return std::to_string(width) + "x" + std::to_string(height); }

int rounded_milliseconds(std::int64_t microseconds) {
    return static_cast<int>((microseconds + (microseconds < 0 ? -500 : 500)) / 1000);
}

}  // namespace

void EncoderIntake::take(const SegdepthFrame& frame, ReadyFrame& ready) {
    check_format(frame.depth);
    check_source({frame.header.data, frame.header.size});
    ready.packet = {};
    ready.time = std::clamp(frame.time, -kMaxTime, kMaxTime);
    take_depth(frame.depth, ready);
    ready.colour = {};
    if (take_guide({frame.guide.data, frame.guide.size}, ready)) ready.colour = ready.guide.colour;

    const bool cut = plan_.scene_cuts && scene_cuts_.is_cut(ready.depth, plan_.header.format.invalid);
    ready.packet.key = until_key_ == 0 || frame.force_key || ready.guide.key || cut || ready.packet.origin != origin_;
    until_key_ = (ready.packet.key ? plan_.key_interval : until_key_) - 1;
    origin_ = ready.packet.origin;
}

void EncoderIntake::check_format(const SegdepthImage& image) const {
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
void EncoderIntake::check_source(ByteSpan header) const {
    if (header.empty() || std::ranges::equal(header, plan_.source_header)) return;
    const StreamHeader now = read_stream_header(header);
    const StreamHeader before = plan_.source_header.empty() ? StreamHeader() : read_stream_header(plan_.source_header);
    if (now.format.views != before.format.views) {
        throw Error(Fault::invalid_argument, "a frame holds " + std::to_string(now.format.views) +
                                                 " view(s), but the encoder was not opened with that source header");
    }
    if (now.meaning != before.meaning || now.format.cameras != before.format.cameras) {
        warn_("the input's units or cameras have changed, but a stream keeps those that it began with");
    }
}

void EncoderIntake::take_depth(const SegdepthImage& image, ReadyFrame& ready) {
    if (!image.is_float && !plan_.looks_ahead) {
        ready.depth = borrow_depth(image, ready.storage);
        return;
    }
    ready.storage.resize(image.width, image.height);
    ready.depth = ready.storage.view();
    if (!image.is_float) {
        import_depth(image, ready.storage.view());
        return;
    }
    floats_.resize(image.width, image.height);
    import_depth(image, floats_.view());
    ready.packet.origin = origin_for_floats();
    quantise(floats_.view(), {plan_.header.step, ready.packet.origin}, ready.storage.view());
}

int EncoderIntake::origin_for_floats() const {
    const FloatRange range = range_of(floats_.view());
    const double step = plan_.header.step;
    // This waits for the first frame, because only its values tell which step to advise.
    if (step == 0) {
        throw Error(Fault::invalid_argument,
                    "float depth needs -depth_step, the precision to keep: " + advise_step(range));
    }
    if (fits(range, {step, origin_})) return origin_;
    if (const std::optional<int> origin = find_origin(range, step)) return *origin;
    throw Error(Fault::invalid_argument, "the depth does not fit in 65535 steps of -depth_step: " + advise_step(range));
}

// Whether the guide holds colour that a decoder will find again.
bool EncoderIntake::take_guide(ByteSpan bytes, ReadyFrame& ready) const {
    Guide& guide = ready.guide;
    guide.key = false;
    if (bytes.empty()) return false;
    if (!plan_.header.guided) {
        warn_("frames carry colour, but the stream began without segdepthguide's header; coding them unguided");
        return false;
    }
    read_guide(bytes, guide);
    if (guide.colour.empty()) return false;

    const PictureFormat& format = plan_.header.format;
    const auto fits_view = [&](const ColourPicture& colour) {
        return colour.luma().width() == format.width && colour.luma().height() == format.height;
    };
    if (std::ssize(guide.colour) != format.views || !std::ranges::all_of(guide.colour, fits_view)) {
        throw Error(Fault::invalid_argument,
                    "the depth changed size after segdepthguide; scale or crop it before that filter");
    }
    for (int view = 0; view < format.views; ++view) {
        const std::int64_t offset = guide.timing[view].time - ready.time;
        if (std::abs(offset) > std::min(guide.timing[view].reach, std::int64_t{kMaxColourOffset} * 1000)) {
            warn_(
                "frames were retimed or doubled after segdepthguide, away from their colour, and are coded "
                "unguided. Use -fps_mode passthrough -enc_time_base filter, and seek or retime before that filter");
            return false;
        }
        ready.packet.colour_offsets[view] = rounded_milliseconds(offset);
    }
    return true;
}

}  // namespace segdepth
