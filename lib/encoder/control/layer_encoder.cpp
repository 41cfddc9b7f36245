// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/layer_encoder.h"

#include <algorithm>

#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

constexpr int kOutlineQps = 21;  // by which an outline's means are coarser, since they only serve the preview

// Pixels. A smaller picture is done too soon for threads to pay for the bits that slices cost.
constexpr std::int64_t kLeastSharedArea = 256 << 10;

int slices_for(const PictureFormat& format, const PictureSettings& settings) {
    const std::int64_t area = std::int64_t{format.width} * format.height;
    int slices = settings.slices;
    if (slices == 0) {
        const ControlEffort& effort = control_effort(settings.preset);
        slices = area < kLeastSharedArea ? 1 : settings.max_error < 0 ? effort.lossy_slices : effort.slices;
        while (area / slices > effort.largest_slice) slices *= 2;
    }
    return std::min(slices, max_slices(format));
}

// A bit spent on the first view serves all that are predicted from it, so those are coded more coarsely: by as much as
// the second view, at the same QP, came cheaper than the first. Views that disagree keep their QP.
int offset_for(double first_cost, double second_cost) {
    constexpr double kLargestOffset = 6;
    constexpr double kSavingStep = 0.14;  // the offset rises from nothing at this saving to its largest at twice that
    const double saving = 1 - second_cost / (first_cost + 1);
    return static_cast<int>(kLargestOffset * std::clamp((saving - kSavingStep) / kSavingStep, 0.0, 1.0) + 0.5);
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
            {},
            settings_.ultrafast};
}

void LayerEncoder::write_view(int view, std::span<const EncodedSlice> slices, bool guided, CodedLayer& layer) const {
    layer.cost += cost_of(slices);
    for (const EncodedSlice& slice : slices) {
        const bool last = view == store_.format().views - 1 && &slice == &slices.back();
        write_slice(store_.format(), slice.payload, last, layer.slices);
        layer.all_regions &= slice.payload.kind != SliceKind::samples;
        if (guided && layer.all_regions) write_slice(store_.format(), slice.outline, last, layer.outline_slices);
    }
}

CodedLayer LayerEncoder::encode(const LayerInput& input) {
    CodedLayer layer;
    std::vector<EncodedSlice> slices(slices_);
    store_.start_picture(input.key, slices_);
    if (input.key) later_views_offset_ = 0;
    for (int view = 0; view < store_.format().views; ++view) {
        store_.start_view(view, input.qp >= 0 || control_effort(settings_.preset).flat_regions);
        prepare_view(input, view);
        const auto encode_slice = [&](int index) {
            slices[index] = encoders_[view * slices_ + index].encode(job_for(input, view, index), searches_[index],
                                                                     store_.history(index), store_.output(index));
        };
        pool_.run(slices_, encode_slice);
        if (view == 1 && input.key && input.qp >= 0 && store_.transfer_to(view) != nullptr) {
            later_views_offset_ = offset_for(layer.cost, cost_of(slices));
            pool_.run(later_views_offset_ > 0 ? slices_ : 0, [&](int index) {
                store_.history(index) = SliceHistory(store_.format().version);
                encode_slice(index);
            });
        }
        write_view(view, slices, false, layer);
    }
    return layer;
}

CodedLayer LayerEncoder::encode_guided(const LayerInput& input, const LayerEncoder& unguided, PictureStore& outlines) {
    later_views_offset_ = unguided.later_views_offset_;
    const int outline_qp = std::min(input.qp + kOutlineQps, kMaxQp);
    CodedLayer layer;
    std::vector<EncodedSlice> slices(slices_);
    store_.start_picture(true, slices_);
    outlines.start_picture(true, slices_);
    for (int view = 0; view < store_.format().views && layer.all_regions; ++view) {
        edges_.assign(input.colour[view]);
        outlines.start_view(view, true);
        store_.start_view(view, true, &edges_, outlines.view(view));
        prepare_view(input, view);
        pool_.run(slices_, [&](int index) {
            SliceJob job = job_for(input, view, index);
            job.outline = OutlineJob{outlines.references(index), outline_qp, outlines.output(index)};
            slices[index] = encoders_[view * slices_ + index].encode(job, searches_[index], store_.history(index),
                                                                     store_.output(index));
        });
        write_view(view, slices, true, layer);
    }
    layer.cost += 8.0 * static_cast<double>(layer.outline_slices.size());
    return layer;
}

}  // namespace segdepth
