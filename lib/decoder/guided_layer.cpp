// SPDX-License-Identifier: LGPL-2.1-or-later
// Finishes a base picture with its guided layer (format 9.1).
#include "decoder/picture_decoder.h"
#include "decoder/region_export.h"
#include "format/layer/layer_decoder.h"
#include "format/papers/methods.h"
#include "format/regions/corrections.h"

namespace segdepth {
namespace {

Method method_of(ByteSpan guided) {
    check_stream(!guided.empty(), "empty guided layer");
    const int method = guided[0] - kMethodLayer;
    return method > 0 && method <= static_cast<int>(Method::edgeblocks) ? static_cast<Method>(method)
                                                                        : Method::automatic;
}

}  // namespace

void describe_guided_layer(ByteSpan guided, PictureReport& report) {
    const Method method = method_of(guided);
    if (method != Method::automatic) return describe_method(method, guided.subspan(1), report);
    report.qp = first_qp(guided);
}

Bytes drop_guided_layers(ByteSpan guided, int keep) {
    if (keep == 0) return {};
    const Method method = method_of(guided);
    if (method == Method::automatic) return {guided.begin(), guided.end()};
    Bytes kept{guided[0]};
    put_bytes(kept, drop_method_layers(method, guided.subspan(1), keep));
    return kept;
}

void finish_picture(const PictureFormat& format, ByteSpan guided, std::span<const ColourPicture> colour,
                    View<Sample> depth, RegionExport* regions, ThreadPool& pool) {
    Plane<std::uint8_t> holes;
    if (format.invalid >= 0) find_holes(depth, format.invalid, holes);

    const Method method = method_of(guided);
    if (method != Method::automatic) {
        decode_method(method, format, guided.subspan(1), colour, depth, regions, pool);
    } else {
        std::vector<SlicePayload> payloads;
        read_slices(format, guided, payloads);
        PictureStore store(format);
        const Guidance guidance{colour, depth};
        decode_slices(payloads, true, &guidance, store, pool);
        copy(store.picture(), depth);
        if (regions != nullptr) *regions = export_regions(store);
    }
    if (format.invalid >= 0) apply_holes(holes.view(), {format.max_value(), format.invalid}, depth);
}

}  // namespace segdepth
