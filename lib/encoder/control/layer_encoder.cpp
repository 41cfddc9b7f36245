// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/layer_encoder.h"

#include <algorithm>

#include "encoder/regions/outline_search.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

constexpr int kOutlineQps = 21;  // by which an outline's means are coarser, since they only serve the preview

// Slices cost a few percent, so there are only as many as keep the threads of a machine fit for that size busy.
int slices_for(const PictureFormat& format, const PictureSettings& settings) {
    const std::int64_t area = std::int64_t{format.width} * format.height;
    int slices = settings.slices;
    if (slices == 0) {
        const std::int64_t largest = settings.preset == Preset::slow ? 4 << 20 : 1 << 20;
        slices = settings.preset != Preset::slow && area >= 256 << 10 ? 2 : 1;
        // The time for regions follows the content, so halves are uneven.
        if (slices == 2 && settings.preset == Preset::fast && settings.max_error < 0) slices = 4;
        while (area / slices > largest) slices *= 2;
    }
    return std::min(slices, max_slices(format));
}

// A bit spent on the first view serves all that are predicted from it, so those are coded more coarsely: by as much as
// the second view, at the same QP, came cheaper than the first. Views that disagree keep their QP.
int offset_for(double first_cost, double second_cost) {
    constexpr double kLargest = 6;
    const double saving = 1 - second_cost / (first_cost + 1);
    return static_cast<int>(kLargest * std::clamp((saving - 0.14) / 0.14, 0.0, 1.0) + 0.5);
}

double cost_of(std::span<const EncodedSlice> slices) {
    double cost = 0;
    for (const EncodedSlice& slice : slices) cost += slice.cost;
    return cost;
}

}  // namespace

LayerEncoder::LayerEncoder(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool)
    : settings_(settings),
      pool_(pool),
      store_(format),
      slices_(slices_for(format, settings)),
      encoders_(static_cast<std::size_t>(slices_) * format.views),
      searches_(slices_) {}

void LayerEncoder::prepare_view(const LayerInput& input, int view) {
    if (renders(input))
        rendered_.prepare(store_.format(), settings_.max_shift, input.depth, input.colour, view, store_.picture(),
                          lambda_of(input.qp));
}

SliceJob LayerEncoder::job_for(const LayerInput& input, int view, int index) const {
    const PictureFormat& format = store_.format();
    const SliceReferences references = store_.references(index);
    const DepthView source = input.depth.rows(view * format.height + references.band.top, references.band.height);
    return {format,
            references,
            source,
            renders(input) ? &rendered_ : nullptr,
            settings_.preset,
            view > 0 && input.qp >= 0 ? std::min(input.qp + later_views_offset_, kMaxQp) : input.qp,
            settings_.max_error,
            {}};
}

void LayerEncoder::write_view(int view, std::span<const EncodedSlice> slices, CodedLayer& layer) const {
    layer.cost += cost_of(slices);
    for (const EncodedSlice& slice : slices) {
        write_slice(store_.format(), slice.payload, view == store_.format().views - 1 && &slice == &slices.back(),
                    layer.bytes);
        layer.all_regions &= slice.payload.kind != SliceKind::samples;
    }
}

CodedLayer LayerEncoder::encode(const LayerInput& input) {
    CodedLayer layer;
    std::vector<EncodedSlice> slices(slices_);
    store_.start_picture(input.key, slices_);
    if (input.key) later_views_offset_ = 0;
    for (int view = 0; view < store_.format().views; ++view) {
        store_.start_view(view, input.qp >= 0 || settings_.preset != Preset::fast);
        prepare_view(input, view);
        const auto encode_slice = [&](int index) {
            slices[index] = encoders_[view * slices_ + index].encode(job_for(input, view, index), searches_[index],
                                                                     store_.slice(view, index), store_.output(index));
        };
        pool_.run(slices_, encode_slice);
        if (view == 1 && input.key && input.qp >= 0 && store_.transfer_to(view) != nullptr) {
            later_views_offset_ = offset_for(layer.cost, cost_of(slices));
            pool_.run(later_views_offset_ > 0 ? slices_ : 0, [&](int index) {
                store_.slice(view, index).restart();
                encode_slice(index);
            });
        }
        write_view(view, slices, layer);
    }
    return layer;
}

CodedLayer LayerEncoder::encode_guided(const LayerInput& input, const LayerEncoder& rival, PictureStore& outlines,
                                       Bytes& base) {
    later_views_offset_ = rival.later_views_offset_;
    const PictureFormat& format = store_.format();
    const int outline_qp = std::min(input.qp + kOutlineQps, kMaxQp);
    CodedLayer layer;
    CodedLayer outline_layer;
    std::vector<EncodedSlice> slices(slices_);
    std::vector<EncodedSlice> outline_slices(slices_);
    std::vector<Bytes> outline_bodies(slices_);
    store_.start_picture(true, slices_);
    outlines.start_picture(true, slices_);
    for (int view = 0; view < format.views; ++view) {
        edges_.assign(input.colour[view]);
        outlines.start_view(view, true);
        store_.start_view(view, true, &edges_, outlines.view(view));
        prepare_view(input, view);
        pool_.run(slices_, [&](int index) {
            SliceJob job = job_for(input, view, index);
            // Runs once the regions are known. A view that can be warped needs no outline of its own.
            job.outline = [&](const SearchTarget& target, const Partition& partition) {
                const SliceReferences references = outlines.references(index);
                SliceCoder& coder = outlines.slice(view, index);
                coder.restart();
                coder.prediction.inter_view = !references.warped.empty();
                if (coder.prediction.inter_view) {
                    outline_as_predicted(partition.width(), partition.height(), coder.regions);
                } else {
                    find_outline(target, partition, step_of(outline_qp), coder.regions);
                }
                coder.holes.assign(partition.width(), partition.height(), 0);
                RangeWriter writer;
                coder.code_regions(writer, format, outline_qp, references, {}, -1, outlines.output(index));
                outline_bodies[index] = writer.finish();
                outline_slices[index] = {{SliceKind::regions, outline_qp, {}, outline_bodies[index]}, 0};
                return !coder.prediction.inter_view;
            };
            slices[index] = encoders_[view * slices_ + index].encode(job, searches_[index], store_.slice(view, index),
                                                                     store_.output(index));
        });
        write_view(view, slices, layer);
        if (!layer.all_regions) return layer;
        write_view(view, outline_slices, outline_layer);
    }
    base = std::move(outline_layer.bytes);
    layer.cost += 8.0 * static_cast<double>(base.size());
    return layer;
}

}  // namespace segdepth
