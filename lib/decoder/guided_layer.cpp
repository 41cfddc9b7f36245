// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/guided_layer.h"

#include "decoder/method_export.h"
#include "decoder/region_export.h"
#include "format/layer/layer_decoder.h"
#include "format/layer/layer_syntax.h"
#include "format/papers/methods.h"
#include "format/regions/corrections.h"

namespace segdepth {

void describe_guided_layer(const PictureFormat& format, ByteSpan guided, PictureReport& report) {
    const GuidedLayer layer = read_guided_layer(guided);
    if (layer.method == Method::automatic) {
        const ByteSpan slices = read_layer_parts(format, layer.body).slices;
        check_stream(!slices.empty(), "a guided layer is moved from another picture");
        report.qp = first_qp(slices);
    } else {
        describe_method(layer.method, layer.body, report);
    }
}

Bytes drop_guided_layers(ByteSpan guided, int keep) {
    if (keep == 0) return {};
    const GuidedLayer layer = read_guided_layer(guided);
    if (layer.method == Method::automatic) return write_guided_layer(layer);
    return write_guided_layer({layer.method, drop_method_layers(layer.method, layer.body, keep)});
}

void finish_picture(const PictureFormat& format, ByteSpan guided, std::span<const ColourPicture> colour,
                    View<Sample> depth, RegionExport* regions, ThreadPool& pool) {
    Plane<std::uint8_t> holes;
    if (format.invalid >= 0) find_holes(depth, format.invalid, holes);

    const GuidedLayer layer = read_guided_layer(guided);
    if (layer.method != Method::automatic) {
        const MethodRegions decoded = decode_method(layer.method, format, layer.body, colour, depth, pool);
        if (regions != nullptr) *regions = export_regions(decoded, depth, format.height);
    } else {
        LayerDecoder decoder(format);
        const LayerGuidance guidance{colour, depth};
        decoder.decode(layer.body, true, &guidance, pool);
        copy(decoder.store().picture(), depth);
        if (regions != nullptr) *regions = export_regions(decoder);
    }
    if (format.invalid >= 0) apply_holes(holes.view(), {format.max_value(), format.invalid}, depth);
}

void refine_picture(const PictureFormat& format, const Refinement& refinement, std::span<const ColourPicture> colour,
                    RefinementFilter& filter, View<Sample> depth) {
    Plane<std::uint8_t> holes;
    for (int view = 0; view < format.views; ++view) {
        const View<Sample> samples = depth.rows(view * format.height, format.height);
        if (format.invalid >= 0) find_holes(samples, format.invalid, holes);
        field_of_samples(format, samples, filter.depth());
        samples_of_field(format, filter.apply(refinement, colour[view]), holes.view(), samples);
    }
}

}  // namespace segdepth
