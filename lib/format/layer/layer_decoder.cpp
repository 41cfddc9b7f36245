// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/layer_decoder.h"

#include <algorithm>

#include "format/layer/layer_syntax.h"
#include "format/regions/corrections.h"

namespace segdepth {

void LayerDecoder::decode(ByteSpan layer, bool key, const LayerGuidance* guidance, ThreadPool& pool) {
    const PictureFormat& format = store_.format();
    const LayerParts parts = read_layer_parts(format, layer);
    const bool moved = parts.slices.empty();
    if (moved) {
        check_stream(!key, "a key picture is moved from another");
        payloads_.assign(decoders_.size(), {});
    } else {
        read_slices(format, parts.slices, payloads_);
    }
    store_.start_picture(key, static_cast<int>(payloads_.size()) / format.views);
    history_.start_picture(key, format.views);
    decoders_.resize(payloads_.size());
    enhancement_report_ = {};
    RangeReader reader(parts.enhancement.value_or(ByteSpan{}));
    for (int view = 0; view < format.views; ++view) {
        // A moved view counts as slices that repeat.
        decode_slices(view, guidance, pool);
        if (moved) {
            move(view, parts.masks, reader);
        } else if (parts.enhancement) {
            enhance(view, reader);
        } else {
            history_.forget(view);
        }
    }
    if (parts.enhancement) {
        const double bits = 8.0 * static_cast<double>(parts.enhancement->size());
        enhancement_report_.surface_bits = std::min(enhancement_report_.surface_bits, bits);
        enhancement_report_.residual_bits = bits - enhancement_report_.surface_bits;
    }
}

void LayerDecoder::decode_slices(int view, const LayerGuidance* guidance, ThreadPool& pool) {
    const PictureFormat& format = store_.format();
    const int count = store_.slices();
    const auto own = std::span(payloads_).subspan(static_cast<std::size_t>(view) * count, count);
    const bool predicting =
        std::ranges::any_of(own, [](const SlicePayload& slice) { return slice.kind == SliceKind::regions; });
    if (guidance != nullptr) {
        edges_.assign(guidance->colour[view]);
        store_.start_view(view, predicting, &edges_, guidance->base.rows(view * format.height, format.height));
    } else {
        store_.start_view(view, predicting);
    }
    pool.run(count, [&](int index) {
        decoders_[view * count + index].decode(format, own[index], store_.references(index), store_.history(index),
                                               store_.output(index));
    });
}

void LayerDecoder::enhance(int view, RangeReader& reader) {
    const PictureFormat& format = store_.format();
    const auto own = std::span(payloads_).subspan(static_cast<std::size_t>(view) * store_.slices(), store_.slices());
    const int qp = enhancement_qp(own);
    if (qp < 0) {
        history_.forget(view);
        return;
    }
    ViewMemory& memory = history_.recall(format, view, store_.previous_view(view));
    if (format.invalid >= 0) find_holes(store_.view(view), format.invalid, holes_);
    field_of_samples(format, store_.view(view), enhancement_.picture);
    enhancement_.code_restoration(reader, history_.models, qp, store_.slices());
    enhancement_.code_detail(reader, history_.models, AtomUse::fresh, memory.count > 0 ? &memory.last : nullptr,
                             format.max_value());
    enhancement_.code_still(reader, history_.models, memory);
    samples_of_field(format, enhancement_.picture, holes_.view(), store_.view_output(view));
    keep_repeats(own, store_);
    memory.remember(enhancement_.picture);
}

void LayerDecoder::move(int view, std::span<const ByteSpan> masks, RangeReader& reader) {
    const PictureFormat& format = store_.format();
    const DepthView previous = store_.previous_view(view);
    ViewMemory& memory = history_.recall(format, view, previous);
    if (format.invalid >= 0) holes_.assign(format.width, format.height, 0);
    if (!masks.empty()) {
        decode_mask(masks[view], {format.bit_depth, format.invalid, previous, format.version}, holes_.view());
        enhancement_report_.partition_bits += 8.0 * static_cast<double>(masks[view].size());
    }
    const double before = reader.bits();
    enhancement_.code_motion(reader, history_.models, memory);
    enhancement_report_.surface_bits += reader.bits() - before;
    if (view == 0) enhancement_report_.qp = enhancement_.view.qp;
    enhancement_.code_detail(reader, history_.models, AtomUse::predicted, memory.count > 1 ? &memory.older : nullptr,
                             format.max_value());
    enhancement_.code_still(reader, history_.models, memory);
    samples_of_field(format, enhancement_.picture, holes_.view(), store_.view_output(view));
    memory.remember(enhancement_.picture);
}

PictureReport LayerDecoder::report() const {
    PictureReport report = enhancement_report_;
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
