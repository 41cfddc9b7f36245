// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/encoder_intake.h"

#include <cstdlib>

#include "description/value_text.h"
#include "encoder/values/map_search.h"
#include "image/depth_image.h"

namespace segdepth {
namespace {

std::string size_text(int width, int height) { return std::to_string(width) + "x" + std::to_string(height); }

int rounded_milliseconds(std::int64_t microseconds) {
    return static_cast<int>((microseconds + (microseconds < 0 ? -500 : 500)) / 1000);
}

}  // namespace

EncoderIntake::EncoderIntake(const EncoderPlan& plan, Warn warn)
    : plan_(plan), warn_(std::move(warn)), poses_(plan.poses) {
    if (plan.input.is_float) return;
    quantiser_ = std::make_shared<const ValueQuantiser>(value_format(plan.header), plan.header.guarantee.tolerance,
                                                        plan.values.integer_map);
}

void EncoderIntake::take(const SegdepthFrame& frame, ReadyFrame& ready) {
    check_format(frame.depth);
    check_source({frame.header.data, frame.header.size});
    ready.packet = {};
    ready.packet.poses = poses_.poses_of(frame, taken_);
    ready.time = std::clamp(frame.time, -kMaxTime, kMaxTime);
    const bool key_is_due = until_key_ == 0 || frame.force_key;
    if (plan_.input.is_float) {
        take_floats(frame.depth, key_is_due, ready);
    } else {
        take_integers(frame.depth, ready);
    }
    const ValueMapping& mapping = ready.quantiser->mapping();
    ready.packet.group.guarantee = plan_.header.guarantee;
    ready.packet.group.map = mapping.map();
    ready.colour = {};
    if (take_guide({frame.guide.data, frame.guide.size}, ready)) ready.colour = ready.guide.colour;

    const bool cut = plan_.scene_cuts && scene_cuts_.is_cut(ready.depth, mapping.hole_sample());
    ready.packet.key = key_is_due || ready.guide.key || cut || ready.quantiser != quantiser_;
    if (plan_.relative_qp) ready.qp_offset = relative_qp_.offset(ready.depth, mapping.hole_sample(), ready.packet.key);
    until_key_ = (ready.packet.key ? plan_.key_interval : until_key_) - 1;
    quantiser_ = ready.quantiser;
    ++taken_;
}

void EncoderIntake::check_format(const SegdepthImage& image) const {
    const InputFormat& input = plan_.input;
    if (image.width != input.width || image.height != input.height) {
        throw Error(Fault::invalid_argument, "the size changed from " + size_text(input.width, input.height) + " to " +
                                                 size_text(image.width, image.height) +
                                                 ", but a stream has one size; encode each size into its own file");
    }
    // Half floats fit into single ones, but not the reverse.
    const bool fits = input.is_float ? image.bit_depth <= plan_.header.float_bits : image.bit_depth == input.bit_depth;
    if ((image.is_float != 0) != input.is_float || !fits) {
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
    check_invalid(now);
    if (now.meaning != before.meaning || now.format.cameras != before.format.cameras) {
        warn_("the input's units or cameras have changed, but a stream keeps those that it began with");
    }
}

// A frame that knows its holes must not have them coded as readings because the encoder was opened without its header.
void EncoderIntake::check_invalid(const StreamHeader& source) const {
    const StreamHeader& ours = plan_.header;
    const bool comparable = source.is_float() == ours.is_float() && source.format.bit_depth == ours.format.bit_depth;
    const std::string stated = invalid_values_text(source);
    if (!plan_.values.inherits_invalid || !comparable || stated.empty() || stated == invalid_values_text(ours)) return;
    const std::string message =
        "a frame says that " + stated +
        " means 'no reading', but the stream began without that frame's header; give `invalid` " + stated;
    if (!ours.lossless()) throw Error(Fault::invalid_argument, message);
    warn_(message);
}

void EncoderIntake::take_integers(const SegdepthImage& image, ReadyFrame& ready) const {
    ready.quantiser = quantiser_;
    if (plan_.looks_ahead) {
        ready.storage.resize(image.width, image.height);
        import_depth(image, ready.storage.view());
        ready.depth = ready.storage.view();
    } else {
        ready.depth = borrow_depth(image, ready.storage);
    }
    if (quantiser_->mapping().is_identity()) return;
    ready.values.resize(image.width, image.height);
    for (int y = 0; y < image.height; ++y) std::copy_n(ready.depth.row(y), image.width, ready.values.row(y));
    quantiser_->quantise(ready.values.view(), ready.storage);
    ready.depth = ready.storage.view();
}

void EncoderIntake::take_floats(const SegdepthImage& image, bool key, ReadyFrame& ready) {
    ready.values.resize(image.width, image.height);
    import_float_bits(image, ready.values.view());
    if (plan_.values.only_nan) {
        const auto not_finite = [](Word word) { return !std::isfinite(float_of(word)); };
        std::replace_if(ready.values.data(), ready.values.data() + ready.values.area(), not_finite, kQuietNan);
    }
    // This waits for the first frame, because only its values tell which step to advise.
    if (plan_.values.lacks_step) {
        throw Error(Fault::invalid_argument,
                    "with `qp`, `bit_rate` or `max_error`, float depth needs `depth_step`, the precision to keep, "
                    "unless `relative_qp` is set: " +
                        advise_step(ready.values.view()));
    }
    ready.quantiser = choose_float_map(value_format(plan_.header), plan_.header.guarantee, plan_.values.slack,
                                       ready.values.view(), key, quantiser_);
    ready.quantiser->quantise(ready.values.view(), ready.storage);
    ready.depth = ready.storage.view();
}

// Whether the guide holds colour that a decoder will find again.
bool EncoderIntake::take_guide(ByteSpan bytes, ReadyFrame& ready) const {
    Guide& guide = ready.guide;
    guide.key = false;
    if (bytes.empty()) return false;
    if (!plan_.header.guided) {
        warn_("frames carry colour, but the stream began without `guide`'s header; coding them unguided");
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
                    "the depth changed size after `guide`; scale or crop it before that filter");
    }
    for (int view = 0; view < format.views; ++view) {
        const std::int64_t offset = guide.timing[view].time - ready.time;
        if (std::abs(offset) > std::min(guide.timing[view].reach, std::int64_t{kMaxColourOffset} * 1000)) {
            warn_(
                "frames were retimed or doubled after `guide`, away from their colour, and are coded "
                "unguided. Seek or retime before it, and in FFmpeg use -fps_mode passthrough -enc_time_base filter");
            return false;
        }
        ready.packet.colour_offsets[view] = rounded_milliseconds(offset);
    }
    return true;
}

}  // namespace segdepth
