// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/slice/region_slice_coder.h"

#include "format/regions/corrections.h"

namespace segdepth {

RegionContext RegionSliceCoder::predict(const PictureFormat& format, int qp, const SliceReferences& references) {
    std::size_t count = 0;
    if (prediction.temporal && is_still(prediction.motion)) {
        predictions_[count++] = references.filled.rows(references.band.top, references.band.height);
    } else if (prediction.temporal) {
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
             references.band.top, &region_tables(format.version)}};
}

void RegionSliceCoder::start_contours(const SliceReferences& references) {
    regions.contours.clear();
    if (!prediction.outlined) return;
    Partition outline;
    outline.assign(references.base.rows(references.band.top, references.band.height));
    check_stream(outline.regions() <= max_regions(outline.width(), outline.height()), "the base picture is no outline");
    tracer_.trace(outline, regions.contours);
    regions.contours.known = regions.contours.strokes.size();
}

template <class Coder>
StageBits RegionSliceCoder::code(Coder& coder, const PictureFormat& format, int qp, const SliceReferences& references,
                                 RegionHistory& history, DepthView source, int bound, View<Sample> out) {
    RegionModels& models = history.models;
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
    StageBits bits = syntax_.code(coder, predict(format, qp, references), history, regions, out);
    bits.surfaces += motion_bits;

    const SampleRange range{format.max_value(), format.invalid};
    if (format.invalid >= 0) apply_holes(holes.view(), range, out);
    const double before = coder.bits();
    code_corrections(coder, source, bound, range, out);
    bits.residual += coder.bits() - before;
    return bits;
}

template StageBits RegionSliceCoder::code(RangeWriter&, const PictureFormat&, int, const SliceReferences&,
                                          RegionHistory&, DepthView, int, View<Sample>);
template StageBits RegionSliceCoder::code(RangeReader&, const PictureFormat&, int, const SliceReferences&,
                                          RegionHistory&, DepthView, int, View<Sample>);

}  // namespace segdepth
