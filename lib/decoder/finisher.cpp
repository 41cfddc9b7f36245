// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/finisher.h"

#include "decoder/guided_layer.h"
#include "format/packet/crc.h"
#include "image/depth_image.h"
#include "image/image.h"

namespace segdepth {
namespace {

[[noreturn]] void base_was_altered(const std::string& how) {
    throw Error(Fault::mismatch,
                "the base picture " + how + " between the decoder and `finisher`; put `finisher` before other filters");
}

ValueMapping mapping_of(const Layer& layer) { return {value_format(layer.header), {}, layer.packet.group.map}; }

// Whatever is not on the grid was a hole among the samples, and came from a patch.
void floats_to_samples(const Plane<float>& floats, const ValueMapping& mapping, DepthPlane& samples) {
    samples.resize(floats.width(), floats.height());
    for (std::size_t i = 0; i < floats.area(); ++i) samples[i] = mapping.grid_sample(word_of(floats[i]));
}

// A guided layer changes no hole, so holes keep the values that they came with.
void samples_to_floats(const DepthPlane& samples, const ValueMapping& mapping, Plane<float>& floats) {
    for (std::size_t i = 0; i < samples.area(); ++i) {
        if (samples[i] != 0) floats[i] = float_of(mapping.value_of(samples[i]));
    }
}

}  // namespace

void Finisher::finish(const SegdepthImage& base, int views, ByteSpan layer_bytes, std::span<const SegdepthImage> colour,
                      ByteSpan regions) {
    views_ = 0;
    check_image(base);
    if (views < 1 || base.height % views != 0) {
        throw Error(Fault::invalid_argument, "a picture of " + std::to_string(base.height) + " rows cannot hold " +
                                                 std::to_string(views) + " views");
    }
    check_limits(base.width, base.height / views, views);

    if (layer_bytes.empty()) {
        take_base(base);
        take_regions(regions, base);
    } else {
        const Layer layer = read_layer(layer_bytes);
        if (layer.header.format.views != views || std::ssize(colour) != views) {
            throw Error(
                Fault::invalid_argument,
                "this stream needs views=" + std::to_string(layer.header.format.views) + " and as many colours");
        }
        take_matching_base(layer, base);
        take_matching_colour(layer, colour);
        take_regions(regions, base);
        const PictureFormat format = coding_format(layer.header, layer.packet.group);
        if (!layer.packet.guided.empty()) {
            finish_picture(format, layer.packet.guided, colour_.pictures(), samples_.view(),
                           regions_ ? &regions_->map : nullptr, pool_);
        }
        if (layer.packet.refinement)
            refine_picture(format, *layer.packet.refinement, colour_.pictures(), filter_, samples_.view());
        if (is_float_) samples_to_floats(samples_, mapping_of(layer), floats_);
    }
    view_height_ = base.height / views;
    views_ = views;
}

void Finisher::take_base(const SegdepthImage& base) {
    is_float_ = base.is_float != 0;
    bit_depth_ = base.bit_depth;
    if (is_float_) {
        floats_.resize(base.width, base.height);
        import_depth(base, floats_.view());
    } else {
        samples_.resize(base.width, base.height);
        import_depth(base, samples_.view());
    }
}

void Finisher::take_regions(ByteSpan regions, const SegdepthImage& base) {
    regions_.reset();
    if (regions.empty()) return;
    Regions taken = read_regions(regions);
    // Those of a picture that was since scaled describe nothing.
    if (taken.map.labels.width() == base.width && taken.map.labels.height() == base.height) regions_ = std::move(taken);
}

void Finisher::take_matching_base(const Layer& layer, const SegdepthImage& base) {
    const PictureFormat& format = layer.header.format;
    if (base.width != format.width || base.height != format.height * format.views) base_was_altered("changed size");
    if (layer.header.is_float() ? !base.is_float : base.is_float || base.bit_depth != format.bit_depth) {
        base_was_altered("changed pixel format");
    }
    take_base(base);
    if (is_float_) floats_to_samples(floats_, mapping_of(layer), samples_);
    if (crc_of(DepthView(samples_.view())) != layer.base_crc) base_was_altered("was altered");
}

void Finisher::take_matching_colour(const Layer& layer, std::span<const SegdepthImage> colour) {
    if (!colour_.match(colour, layer.header.format, layer.packet, pool_)) {
        throw Error(Fault::mismatch,
                    "this is not the colour that the depth was coded with: it was transcoded, filtered or retimed, or "
                    "is another stream. Use the original colour");
    }
}

int Finisher::top_of(int view) const {
    if (view < 0 || view >= views_) throw Error(Fault::invalid_argument, "no such view has been finished");
    return view * view_height_;
}

const Regions& Finisher::required_regions() const {
    if (!regions_) {
        throw Error(
            Fault::invalid_argument,
            "the base picture came without its regions; ask the decoder for them: put `regions` before the depth's -i");
    }
    return *regions_;
}

void Finisher::draw(int view, SegdepthDraw what, const SegdepthImage& image) const {
    const int top = top_of(view);
    LabelView labels;
    if (what != SEGDEPTH_DRAW_DEPTH) labels = required_regions().map.labels.view().rows(top, view_height_);
    if (is_float_) {
        draw_picture(floats_.view().rows(top, view_height_), labels, what, image);
    } else {
        draw_picture(samples_.view().rows(top, view_height_), bit_depth_, labels, what, image);
    }
}

ByteSpan Finisher::regions(int view) {
    const int top = top_of(view);
    write_regions(region_bytes_, required_regions(), top, view_height_, 1);
    return region_bytes_;
}

}  // namespace segdepth
