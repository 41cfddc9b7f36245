// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/slice/slice_coder.h"

#include "format/regions/corrections.h"

namespace segdepth {

void SliceCoder::restart() {
    region_history = {};
    sample_history = {};
}

RegionContext SliceCoder::predict(const PictureFormat& format, int qp, const SliceReferences& references) {
    std::size_t count = 0;
    if (prediction.temporal) {
        compensated_.resize(format.width, references.band.height);
        compensate(references.filled, references.band.top, prediction.motion, compensated_.view());
        predictions_[count++] = compensated_.view();
    }
    if (prediction.inter_view)
        predictions_[count++] = references.warped.rows(references.band.top, references.band.height);
    return {qp,
            format.max_value(),
            std::span(predictions_).first(count),
            {count > 0 ? predictions_[prediction.hinted_by_view ? count - 1 : 0] : DepthView{}, references.colour,
             references.band.top}};
}

void SliceCoder::start_contours(const SliceReferences& references) {
    regions.contours.clear();
    if (!prediction.outlined) return;
    Partition outline;
    outline.assign(references.base.rows(references.band.top, references.band.height));
    check_stream(outline.regions() <= max_regions(outline.width(), outline.height()), "the base picture is no outline");
    tracer_.trace(outline, regions.contours);
    regions.contours.known = regions.contours.strokes.size();
}

template <class Coder>
void SliceCoder::code_regions(Coder& coder, const PictureFormat& format, int qp, const SliceReferences& references,
                              DepthView source, int bound, View<Sample> out) {
    RegionModels& models = region_history.models;
    prediction.temporal = !references.filled.empty() && models.temporal.code(coder, prediction.temporal);
    prediction.inter_view = !references.warped.empty() && models.inter_view.code(coder, prediction.inter_view);
    prediction.hinted_by_view =
        prediction.temporal && prediction.inter_view && coder.bit(prediction.hinted_by_view, kEven);
    prediction.outlined = !references.base.empty() && coder.bit(prediction.outlined, kEven);
    if constexpr (Coder::kReading) start_contours(references);
    if (prediction.temporal) {
        if constexpr (Coder::kReading)
            prediction.motion.assign(motion_blocks(out.width), motion_blocks(out.height), {});
        code_motion(coder, models.motion, prediction.motion);
    }
    const double motion_bits = coder.bits();
    bits = syntax_.code(coder, predict(format, qp, references), region_history, regions, out);
    bits.surfaces += motion_bits;

    const SampleRange range{format.max_value(), format.invalid};
    if (format.invalid >= 0) apply_holes(holes.view(), range, out);
    const double before = coder.bits();
    code_corrections(coder, source, bound, range, out);
    bits.residual += coder.bits() - before;
}

template void SliceCoder::code_regions(RangeWriter&, const PictureFormat&, int, const SliceReferences&, DepthView, int,
                                       View<Sample>);

void SliceCoder::decode(const PictureFormat& format, const SlicePayload& payload, const SliceReferences& references,
                        View<Sample> out) {
    const SampleContext context = sample_context(format, references);
    kind = payload.kind;
    bits = {};
    switch (kind) {
        case SliceKind::repeat:
            check_stream(!context.previous.empty(), "a key picture repeats another");
            copy(context.previous, out);
            break;
        case SliceKind::samples:
            decode_samples(payload.body, context, sample_history, out);
            bits.residual = 8.0 * static_cast<double>(payload.body.size());
            break;
        case SliceKind::regions: {
            if (format.invalid >= 0) {
                holes.resize(out.width, out.height);
                decode_mask(payload.mask, context, holes.view());
            }
            RangeReader reader(payload.body);
            code_regions(reader, format, payload.qp, references, {}, -1, out);
            bits.partition += 8.0 * static_cast<double>(payload.mask.size());
            break;
        }
    }
}

}  // namespace segdepth
