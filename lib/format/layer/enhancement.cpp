// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/enhancement.h"

#include <utility>

#include "base/error.h"
#include "base/field_math.h"
#include "format/predict/draft_kernels.h"
#include "format/predict/hole_filling.h"
#include "format/predict/seams.h"
#include "format/regions/corrections.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

// `scratch` holds the result, if the format has holes.
DepthView without_holes(const PictureFormat& format, DepthView samples, DepthPlane& scratch) {
    if (format.invalid < 0) return samples;
    scratch.resize(samples.width, samples.height);
    copy(samples, scratch.view());
    fill_holes(scratch.view(), format.invalid, larger_is_nearer(format));
    return scratch.view();
}

}  // namespace

void ViewMemory::remember(Draft& picture) {
    std::swap(older, last);
    std::swap(last, picture);
    count = std::min(count + 1, 2);
}

void EnhancementHistory::start_picture(bool key, int views) {
    if (!key) return;
    models_.reset();
    memories_.resize(views);
    for (ViewMemory& memory : memories_) memory.forget();
}

double EnhancementCoder::step() const { return step_of(view.qp); }

void EnhancementCoder::begin_restored(const ViewSetting& setting, int qp, int slices) {
    setting_ = setting;
    picture_ = nullptr;
    view = {};
    view.qp = qp;
    for (int index = 1; index < slices; ++index)
        mend_seam(*setting.format, band_of(setting.samples.height, slices, index).top, step(), setting.samples);
}

void EnhancementCoder::begin_moved(const ViewSetting& setting) {
    setting_ = setting;
    picture_ = nullptr;
    view = {};
    view.moved = true;
}

void EnhancementCoder::load(DepthView samples, Draft& out) {
    out.assign(without_holes(*setting_.format, samples, filled_), *setting_.pool);
}

const Draft& EnhancementCoder::picture() {
    if (picture_ != nullptr) return *picture_;
    ViewMemory& memory = *setting_.memory;
    if (memory.count == 0 && !setting_.previous.empty()) {
        load(setting_.previous, memory.last);
        memory.count = 1;
    }
    if (view.moved) {
        picture_ = &memory.last;
    } else {
        if (setting_.format->invalid >= 0) find_holes(setting_.samples, setting_.format->invalid, holes);
        load(setting_.samples, drafts_[0]);
        picture_ = drafts_.data();
    }
    return *picture_;
}

const Draft* EnhancementCoder::earlier() {
    picture();
    const ViewMemory& memory = *setting_.memory;
    if (view.moved) return memory.count > 1 ? &memory.older : nullptr;
    return memory.count > 0 ? &memory.last : nullptr;
}

void EnhancementCoder::move() {
    Draft& out = spare();
    warp_.warp(*picture_, motion.flow_with(view.flow), step(), view.hard_edges, view.still, *setting_.pool, out);
    picture_ = &out;
}

template <class Coder>
void EnhancementCoder::code_motion(Coder& coder, EnhancementModels& models) {
    view.qp = models.qp + models.qp_change.code_signed(coder, view.qp - models.qp);
    check_stream(view.qp >= 0 && view.qp <= kMaxQp, "QP out of range");
    if (!models.flowing.code(coder, !view.flow.empty())) return;
    view.hard_edges = models.hard_edges.code(coder, view.hard_edges);
    if constexpr (Coder::kReading) start_motion();
    syntax_.code(coder, motion.dictionary(), models.atoms, view.flow);
    // Only now, since the sums follow the atoms' order in the stream.
    move();
}

void EnhancementCoder::restore() {
    Draft& out = spare();
    restoration.restore(view.restoration.value_or(RestorationChoice{}), view.still, *setting_.pool, out);
    picture_ = &out;
}

void EnhancementCoder::undo_restoration() {
    view.restoration.reset();
    picture_ = nullptr;
}

template <class Coder>
void EnhancementCoder::code_restoration(Coder& coder, EnhancementModels& models) {
    if (!models.networked.code(coder, view.restoration.has_value())) return;
    RestorationChoice choice = view.restoration.value_or(RestorationChoice{});
    choice.edges = static_cast<EdgeKind>(models.edges.code(coder, static_cast<int>(choice.edges)));
    choice.first_asked = 1 + models.first_asked.code(coder, choice.first_asked - 1);
    choice.smoothing = models.smoothing.code(coder, choice.smoothing);
    view.restoration = choice;
    if constexpr (Coder::kReading) {
        start_restoration();
        restore();
    }
}

template <class Coder>
void EnhancementCoder::code_prediction(Coder& coder, EnhancementModels& models) {
    if (!setting_.previous.empty())
        code_still_tiles(coder, models.still, setting_.samples.width, setting_.samples.height, view.still);
    if (view.moved) {
        code_motion(coder, models);
    } else {
        code_restoration(coder, models);
    }
    models.qp = view.qp;
}

void EnhancementCoder::start_detail() {
    ThreadPool& pool = *setting_.pool;
    const Field* echo = view.echoed ? &echo_.find(*earlier(), picture(), step(), view.still, pool) : nullptr;
    channels.start(picture(), view.moved ? AtomUse::predicted : AtomUse::fresh, echo, step(), view.still, pool);
}

template <class Coder>
void EnhancementCoder::code_detail(Coder& coder, EnhancementModels& models) {
    if (!models.detailed.code(coder, !view.detail.empty())) return;
    view.echoed = earlier() != nullptr && models.echoed[view.moved ? 1 : 0].code(coder, view.echoed);
    if constexpr (Coder::kReading) start_detail();
    syntax_.code(coder, channels.dictionary(), models.atoms, view.detail);
}

void EnhancementCoder::paint(View<Sample> out) {
    const PictureFormat& format = *setting_.format;
    const Field& plain = picture().pixels;
    const bool detailed = !view.detail.empty();
    if (detailed) channels.set_atoms(view.detail, *setting_.pool);
    Draft& draft = finished();
    draft.resize(out.width, out.height);
    for_each_strip(*setting_.pool, out.width, out.height, [&](Strip strip) {
        if (detailed) channels.add(strip, view.still, draft.pixels);
        for_each_run(view.still, strip, [&](Strip run, bool kept) {
            const Field& from = kept ? setting_.memory->last.pixels : detailed ? draft.pixels : plain;
            for (int y = run.top(); y < std::min(run.top() + kCell, out.height); ++y)
                draft_kernels().settle(from.row(y) + run.left, run.right - run.left, format.max_value(),
                                       &draft.pixels(run.left, y), &out(run.left, y));
        });
        draft.complete(strip.row);
    });
    if (format.invalid >= 0) apply_holes(holes.view(), {format.max_value(), format.invalid}, out);
}

void EnhancementCoder::finish(View<Sample> out) {
    if (view.drafted()) {
        paint(out);
    } else if (out.data != setting_.samples.data) {
        copy(setting_.samples, out);
    }
    for (int row = 0; row < cells_for(out.height) && !view.still.empty(); ++row) {
        for_each_run(view.still, {row, 0, out.width}, [&](Strip run, bool kept) {
            if (kept) copy_strip(setting_.previous, run, out);
        });
    }
}

template void EnhancementCoder::code_prediction(RangeWriter&, EnhancementModels&);
template void EnhancementCoder::code_prediction(RangeReader&, EnhancementModels&);
template void EnhancementCoder::code_detail(RangeWriter&, EnhancementModels&);
template void EnhancementCoder::code_detail(RangeReader&, EnhancementModels&);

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
    DepthPlane filled;
    to_field(without_holes(format, samples, filled), out);
}

void samples_of_field(const PictureFormat& format, const Field& field, View<const std::uint8_t> holes,
                      View<Sample> out) {
    to_samples(field, format.max_value(), out);
    if (format.invalid >= 0) apply_holes(holes, {format.max_value(), format.invalid}, out);
}

}  // namespace segdepth
