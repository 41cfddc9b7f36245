// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/layer_decoder.h"

#include <algorithm>

#include "format/layer/layer_syntax.h"
#include "format/regions/corrections.h"

namespace segdepth {

void LayerDecoder::decode(ByteSpan layer, bool key, const LayerGuidance* guidance, ThreadPool& pool) {
    const PictureFormat& format = store_.format();
    const int last_qp = qp();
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
    // A picture whose slices all repeat has the QP of the one that it shows again.
    const auto repeats = [](const SlicePayload& slice) { return slice.kind == SliceKind::repeat; };
    enhancement_report_ = {};
    if (std::ranges::all_of(payloads_, repeats)) enhancement_report_.qp = last_qp;
    RangeReader reader(parts.enhancement.value_or(ByteSpan{}));
    for (int view = 0; view < format.views; ++view) {
        if (moved) {
            move(view, parts.masks, reader, pool);
            continue;
        }
        decode_slices(view, guidance, pool);
        if (parts.enhancement) {
            enhance(view, reader, pool);
        } else {
            history_.memory(view).forget();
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
    std::vector<std::size_t> sizes;
    for (const SlicePayload& slice : own) sizes.push_back(slice.body.size());
    pool.run_largest_first(sizes, [&](int index) {
        decoders_[view * count + index].decode(format, own[index], store_.references(index), store_.history(index),
                                               store_.output(index));
    });
}

ViewSetting LayerDecoder::setting_of(int view, ThreadPool& pool) {
    return {&store_.format(), &pool, &history_.memory(view), store_.previous_view(view), store_.view_output(view)};
}

void LayerDecoder::finish(int view, RangeReader& reader) {
    enhancement_.code_detail(reader, history_.models());
    enhancement_.finish(store_.view_output(view));
    if (enhancement_.view.drafted()) {
        history_.memory(view).remember(enhancement_.finished());
    } else {
        history_.memory(view).forget();
    }
}

void LayerDecoder::enhance(int view, RangeReader& reader, ThreadPool& pool) {
    const auto own = std::span(payloads_).subspan(static_cast<std::size_t>(view) * store_.slices(), store_.slices());
    const int qp = enhancement_qp(own);
    if (qp < 0) {
        history_.memory(view).forget();
        return;
    }
    enhancement_.begin_restored(setting_of(view, pool), qp, store_.slices());
    enhancement_.code_prediction(reader, history_.models());
    finish(view, reader);
    keep_repeats(own, store_);
}

void LayerDecoder::move(int view, std::span<const ByteSpan> masks, RangeReader& reader, ThreadPool& pool) {
    const PictureFormat& format = store_.format();
    for (int index = 0; index < store_.slices(); ++index) decoders_[view * store_.slices() + index].pass_over();
    enhancement_.begin_moved(setting_of(view, pool));
    if (format.invalid >= 0) enhancement_.holes.assign(format.width, format.height, 0);
    if (!masks.empty()) {
        decode_mask(masks[view], sample_context(format, store_.whole_view(view)), enhancement_.holes.view());
        enhancement_report_.partition_bits += 8.0 * static_cast<double>(masks[view].size());
    }
    const double before = reader.bits();
    enhancement_.code_prediction(reader, history_.models());
    enhancement_report_.surface_bits += reader.bits() - before;
    if (view == 0) enhancement_report_.qp = enhancement_.view.qp;
    finish(view, reader);
}

// That of the enhancement, or else of the first slice that has one; or -1.
int LayerDecoder::qp() const {
    if (enhancement_report_.qp >= 0) return enhancement_report_.qp;
    const auto found = std::ranges::find_if(payloads_, [](const SlicePayload& slice) { return slice.qp >= 0; });
    return found != payloads_.end() ? found->qp : -1;
}

PictureReport LayerDecoder::report() const {
    PictureReport report = enhancement_report_;
    report.qp = qp();
    for (std::size_t i = 0; i < decoders_.size(); ++i) {
        const SliceDecoder& slice = decoders_[i];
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
