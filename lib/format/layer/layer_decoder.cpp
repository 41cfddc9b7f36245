// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/layer_decoder.h"

#include <algorithm>

namespace segdepth {

void LayerDecoder::decode(ByteSpan slices, bool key, const LayerGuidance* guidance, ThreadPool& pool) {
    const PictureFormat& format = store_.format();
    read_slices(format, slices, payloads_);
    const int count = static_cast<int>(payloads_.size()) / format.views;
    store_.start_picture(key, count);
    decoders_.resize(payloads_.size());
    ColourEdges edges;
    for (int view = 0; view < format.views; ++view) {
        const auto own = std::span(payloads_).subspan(static_cast<std::size_t>(view) * count, count);
        const bool predicting =
            std::ranges::any_of(own, [](const SlicePayload& slice) { return slice.kind == SliceKind::regions; });
        if (guidance != nullptr) {
            edges.assign(guidance->colour[view]);
            store_.start_view(view, predicting, &edges, guidance->base.rows(view * format.height, format.height));
        } else {
            store_.start_view(view, predicting);
        }
        pool.run(count, [&](int index) {
            decoders_[view * count + index].decode(format, own[index], store_.references(index), store_.history(index),
                                                   store_.output(index));
        });
    }
}

PictureReport LayerDecoder::report() const {
    PictureReport report;
    for (std::size_t i = 0; i < decoders_.size(); ++i) {
        const SliceDecoder& slice = decoders_[i];
        if (report.qp < 0) report.qp = payloads_[i].qp;
        if (slice.kind() == SliceKind::regions) report.regions += slice.regions().partition.regions();
        report.partition_bits += slice.bits().partition;
        report.surface_bits += slice.bits().surfaces;
        report.residual_bits += slice.bits().residual;
    }
    bool miscoded = false;
    for (int view = 0; view < store_.format().views; ++view) {
        for (int index = 0; index < store_.slices(); ++index)
            miscoded |= store_.history(view, index).samples.miscoded();
    }
    if (miscoded) report.extras.emplace_back("miscoded", 1);
    return report;
}

}  // namespace segdepth
