// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/enhancement.h"

#include <utility>

#include "base/error.h"
#include "base/field_math.h"
#include "format/predict/hole_filling.h"
#include "format/predict/seams.h"
#include "format/regions/corrections.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {

void ViewMemory::remember(Field& picture) {
    std::swap(older, last);
    std::swap(last, picture);
    count = std::min(count + 1, 2);
}

void EnhancementHistory::start_picture(bool key, int views) {
    if (!key) return;
    models = {};
    memories_.resize(views);
    for (ViewMemory& memory : memories_) memory.count = 0;
}

ViewMemory& EnhancementHistory::recall(const PictureFormat& format, int view, DepthView previous) {
    ViewMemory& memory = memories_[view];
    if (memory.count == 0 && !previous.empty()) {
        field_of_samples(format, previous, memory.last);
        memory.count = 1;
    }
    return memory;
}

void EnhancementCoder::start_motion(const ViewMemory& memory) {
    motion.start(memory.last, view.steady ? &memory.older : nullptr, step_of(view.qp));
}

template <class Coder>
void EnhancementCoder::code_motion(Coder& coder, EnhancementModels& models, const ViewMemory& memory) {
    view.qp = models.qp + models.qp_change.code_signed(coder, view.qp - models.qp);
    check_stream(view.qp >= 0 && view.qp <= kMaxQp, "QP out of range");
    models.qp = view.qp;
    view.hard_edges = models.hard_edges.code(coder, view.hard_edges);
    view.steady = memory.count > 1 && models.steady.code(coder, view.steady);
    if constexpr (Coder::kReading) start_motion(memory);
    syntax_.code(coder, motion.dictionary(), models.atoms, view.flow);
    motion.predict(view.flow, view.hard_edges, picture);
}

void EnhancementCoder::mend_seams(int qp, int slices) {
    view.qp = qp;
    for (int index = 1; index < slices; ++index)
        mend_seam(band_of(picture.height(), slices, index).top, step_of(qp), picture);
}

const Field& EnhancementCoder::restore() {
    restoration.restore(view.edges, restored_);
    return restored_;
}

template <class Coder>
void EnhancementCoder::code_restoration(Coder& coder, EnhancementModels& models, int qp, int slices) {
    if constexpr (Coder::kReading) mend_seams(qp, slices);
    models.qp = qp;
    view.restored = models.restored.code(coder, view.restored);
    if (!view.restored) return;
    view.edges = static_cast<EdgeKind>(models.edges.code(coder, static_cast<int>(view.edges)));
    if constexpr (Coder::kReading) {
        restoration.start(picture, step_of(qp));
        restore();
    }
    std::swap(picture, restored_);
}

void EnhancementCoder::start_detail(AtomUse use, const Field* earlier) {
    const double step = step_of(view.qp);
    std::vector<const Field*> opinions;
    if (view.echoed) opinions.push_back(&echo_.find(*earlier, picture, step));
    channels.start(picture, use, opinions, step);
}

template <class Coder>
void EnhancementCoder::code_detail(Coder& coder, EnhancementModels& models, AtomUse use, const Field* earlier,
                                   int max_value) {
    view.detailed = models.detailed.code(coder, view.detailed);
    if (view.detailed) {
        view.echoed = earlier != nullptr && models.echoed[use == AtomUse::predicted ? 1 : 0].code(coder, view.echoed);
        if constexpr (Coder::kReading) start_detail(use, earlier);
        syntax_.code(coder, channels.dictionary(), models.atoms, view.detail);
        channels.add(view.detail, picture);
    }
    limit(picture, 0, static_cast<float>(max_value));
}

template <class Coder>
void EnhancementCoder::code_still(Coder& coder, EnhancementModels& models, const ViewMemory& memory) {
    if (memory.count == 0) return;
    code_still_tiles(coder, models.still, picture.width(), picture.height(), view.still);
    keep_still_tiles(view.still, memory.last, picture);
}

template void EnhancementCoder::code_still(RangeWriter&, EnhancementModels&, const ViewMemory&);
template void EnhancementCoder::code_still(RangeReader&, EnhancementModels&, const ViewMemory&);
template void EnhancementCoder::code_motion(RangeWriter&, EnhancementModels&, const ViewMemory&);
template void EnhancementCoder::code_motion(RangeReader&, EnhancementModels&, const ViewMemory&);
template void EnhancementCoder::code_restoration(RangeWriter&, EnhancementModels&, int, int);
template void EnhancementCoder::code_restoration(RangeReader&, EnhancementModels&, int, int);
template void EnhancementCoder::code_detail(RangeWriter&, EnhancementModels&, AtomUse, const Field*, int);
template void EnhancementCoder::code_detail(RangeReader&, EnhancementModels&, AtomUse, const Field*, int);

int enhancement_qp(std::span<const SlicePayload> slices) {
    const auto first = std::ranges::find(slices, SliceKind::regions, &SlicePayload::kind);
    const bool sampled = std::ranges::find(slices, SliceKind::samples, &SlicePayload::kind) != slices.end();
    return first == slices.end() || sampled ? -1 : first->qp;
}

void keep_repeats(std::span<const SlicePayload> slices, PictureStore& store) {
    for (int index = 0; index < store.slices(); ++index) {
        const SliceReferences references = store.references(index);
        if (slices[index].kind == SliceKind::repeat)
            copy(references.previous.rows(references.band.top, references.band.height), store.output(index));
    }
}

void field_of_samples(const PictureFormat& format, DepthView samples, Field& out) {
    if (format.invalid < 0) {
        to_field(samples, out);
        return;
    }
    DepthPlane filled(samples.width, samples.height);
    copy(samples, filled.view());
    fill_holes(filled.view(), format.invalid, larger_is_nearer(format));
    to_field(filled.view(), out);
}

void samples_of_field(const PictureFormat& format, const Field& field, View<const std::uint8_t> holes,
                      View<Sample> out) {
    to_samples(field, format.max_value(), out);
    if (format.invalid >= 0) apply_holes(holes, {format.max_value(), format.invalid}, out);
}

}  // namespace segdepth
