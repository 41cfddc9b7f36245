// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/layer_encoder.h"

#include <algorithm>
#include <utility>

#include "encoder/control/still_search.h"
#include "encoder/regions/edge_sharpness.h"
#include "encoder/samples/sample_encoder.h"
#include "format/layer/layer_syntax.h"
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
        const int inexact = settings.max_error < 0 ? effort.lossy_slices : effort.bounded_slices;
        slices = area < kLeastSharedArea ? 1 : settings.max_error == 0 ? effort.slices : inexact;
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

// What prediction carries on unchanged is paid for once, so the stiller a scene is, the finer its key picture should
// be beside the rest. `share` is what moved pictures have taken of late, in parts of the key picture's bytes.
int offset_for_stillness(double share) {
    constexpr double kBusyShare = 0.3;
    constexpr double kOffsetForHalving = 2.5;
    constexpr double kLargestOffset = 5;
    return static_cast<int>(std::clamp(kOffsetForHalving * portable_log2(kBusyShare / share), 0.0, kLargestOffset) +
                            0.5);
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

void LayerEncoder::prepare_view(const LayerInput& input, int view, DepthView decoded) {
    if (!renders(input)) return;
    rendered_.prepare(store_.format(), settings_.max_shift, input.depth, input.colour, view, decoded,
                      lambda_of(input.qp));
}

int LayerEncoder::view_qp(const LayerInput& input, int view) const {
    return view > 0 && input.qp >= 0 ? std::min(input.qp + later_views_offset_, kMaxQp) : input.qp;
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
            view_qp(input, view),
            settings_.max_error,
            {},
            settings_.ultrafast,
            style_};
}

// A bound is kept by the slices' own corrections, which nothing may change afterwards.
bool LayerEncoder::enhances(const LayerInput& input) const {
    const bool useful = control_effort(settings_.preset).moves || slices_ > 1;
    return store_.format().version >= 2 && input.qp >= 0 && settings_.max_error < 0 && useful;
}

bool LayerEncoder::unchanged(const LayerInput& input) {
    for (int view = 0; view < store_.format().views; ++view) {
        store_.start_view(view, false);
        for (int index = 0; index < slices_; ++index) {
            if (!encoders_[view * slices_ + index].unchanged(job_for(input, view, index))) return false;
        }
    }
    return true;
}

// Before any slice is tried, since that makes its encoder forget the source before.
void LayerEncoder::find_still(const LayerInput& input, bool finer) {
    still_.assign(store_.format().views, {});
    // A finer QP asks for a better picture of what is still, too.
    if (finer || !enhances(input)) return;
    std::vector<SourceBand> bands(slices_);
    for (int view = 0; view < store_.format().views; ++view) {
        for (int index = 0; index < slices_; ++index) {
            const SliceJob job = job_for(input, view, index);
            bands[index] = {job.references.band.top, job.source, encoders_[view * slices_ + index].last_source()};
        }
        still_[view] = find_still_tiles(bands);
    }
}

EnhancementJob LayerEncoder::enhancement_job(const LayerInput& input, int view, int qp, View<Sample> out) {
    const PictureFormat& format = store_.format();
    const DepthView previous = store_.previous_view(view);
    return {{&format, &pool_, &history_.memory(view), previous, out},
            input.depth.rows(view * format.height, format.height),
            renders(input) ? &rendered_ : nullptr,
            settings_.preset,
            qp,
            previous.empty() ? StillTiles{} : still_[view],
            colour_refines(input) ? &input.colour[view] : nullptr};
}

void LayerEncoder::start(Trial& trial) const {
    trial.layer = {};
    trial.slices.clear();
    trial.enhancement = {};
    trial.enhanced = false;
    trial.idle = true;
    trial.views.resize(store_.format().views);
    trial.drafted.assign(store_.format().views, false);
}

// Takes the view that the enhancer has just coded.
void LayerEncoder::keep_view(int view, Trial& trial) {
    const ViewEnhancement& choices = enhancer_.choices();
    trial.enhanced = true;
    trial.drafted[view] = choices.drafted();
    if (choices.drafted()) std::swap(trial.views[view], enhancer_.picture());
    if (slices_ > 1 || choices.drafted() || !choices.still.empty()) trial.idle = false;
}

CodedLayer LayerEncoder::commit(Trial& trial) {
    for (int view = 0; view < store_.format().views; ++view) {
        if (trial.drafted[view]) {
            history_.memory(view).remember(trial.views[view]);
        } else {
            history_.memory(view).forget();
        }
    }
    // An enhancement that says nothing would still take two bytes.
    const bool enhanced = !trial.idle;
    if (enhanced) history_.models() = trial.models;
    if (!trial.slices.empty()) {
        const Bytes enhancement = trial.enhancement.finish();
        trial.layer.bytes =
            write_layer_parts({trial.slices, enhanced ? std::optional<ByteSpan>(enhancement) : std::nullopt, {}});
    }
    return std::move(trial.layer);
}

// Writes the slices of the view last started, and enhances them.
void LayerEncoder::finish_view(const LayerInput& input, int view, std::span<const EncodedSlice> slices, bool guided,
                               Trial& trial) {
    const PictureFormat& format = store_.format();
    CodedLayer& layer = trial.layer;
    const std::size_t bytes_before = trial.slices.size();
    std::vector<SlicePayload> payloads;
    for (const EncodedSlice& slice : slices) {
        const bool last = view == format.views - 1 && &slice == &slices.back();
        write_slice(format, slice.payload, last, trial.slices);
        layer.all_regions &= slice.payload.kind != SliceKind::samples;
        if (guided && layer.all_regions) write_slice(format, slice.outline, last, layer.outline_slices);
        payloads.push_back(slice.payload);
    }
    const int qp = enhancement_qp(payloads);
    if (!enhances(input) || qp < 0) {
        layer.cost += cost_of(slices);
        return;
    }
    if (!trial.enhanced) trial.models = history_.models();
    const EnhancementJob job = enhancement_job(input, view, qp, store_.view_output(view));
    const double bits_before = trial.enhancement.bits();
    enhancer_.enhance(job, slices_, trial.enhancement, trial.models);
    keep_repeats(payloads, store_);
    keep_view(view, trial);
    layer.cost += view_distortion(job, store_.view(view)) / lambda_of(view_qp(input, view)) +
                  8.0 * static_cast<double>(trial.slices.size() - bytes_before) + trial.enhancement.bits() -
                  bits_before;
}

void LayerEncoder::try_slices(const LayerInput& input) {
    start(sliced_);
    std::vector<EncodedSlice> slices(slices_);
    double first_view_cost = 0;
    for (int view = 0; view < store_.format().views; ++view) {
        store_.start_view(view, input.qp >= 0 || control_effort(settings_.preset).flat_regions);
        prepare_view(input, view, store_.picture());
        const auto encode_slice = [&](int index) {
            slices[index] = encoders_[view * slices_ + index].encode(job_for(input, view, index), searches_[index],
                                                                     store_.history(index), store_.output(index));
        };
        std::vector<std::size_t> sizes(slices_);
        for (int index = 0; index < slices_; ++index) sizes[index] = encoders_[view * slices_ + index].last_size();
        pool_.run_largest_first(sizes, encode_slice);
        if (view == 0) first_view_cost = cost_of(slices);
        if (view == 1 && input.key && input.qp >= 0 && store_.transfer_to(view) != nullptr) {
            later_views_offset_ = offset_for(first_view_cost, cost_of(slices));
            pool_.run(later_views_offset_ > 0 ? slices_ : 0, [&](int index) {
                store_.history(index) = SliceHistory(store_.format().version);
                encode_slice(index);
            });
        }
        finish_view(input, view, slices, false, sliced_);
    }
}

void LayerEncoder::try_moving(const LayerInput& input) {
    const PictureFormat& format = store_.format();
    start(moved_);
    moved_.models = history_.models();
    moved_picture_.resize(input.depth.width, input.depth.height);
    const bool holed = has_holes(input.depth, format.invalid);
    std::vector<Bytes> masks;
    for (int view = 0; view < format.views; ++view) {
        prepare_view(input, view, moved_picture_.view());
        const View<Sample> out = moved_picture_.view().rows(view * format.height, format.height);
        const EnhancementJob job = enhancement_job(input, view, view_qp(input, view), out);
        if (holed) masks.push_back(encode_mask(job.source, sample_context(format, store_.whole_view(view))));
        enhancer_.move(job, moved_.enhancement, moved_.models);
        keep_view(view, moved_);
        moved_.layer.cost += view_distortion(job, out) / lambda_of(job.qp);
    }
    const Bytes enhancement = moved_.enhancement.finish();
    moved_.layer.bytes = write_layer_parts({{}, enhancement, {masks.begin(), masks.end()}});
    moved_.layer.cost += 8.0 * static_cast<double>(moved_.layer.bytes.size());
}

// Regions that are weighed by a rendered view, or that must keep a bound, are searched for as they will be seen.
std::span<const RegionStyle> LayerEncoder::styles_for(const LayerInput& input) const {
    if (input.qp < 0 || settings_.max_error >= 0 || renders(input)) return region_styles(true, false);
    // Edges that are nearly hard gain from hardening only where restoration follows.
    const EdgeKind kind = edge_kind(input.depth, step_of(input.qp));
    return region_styles(control_effort(settings_.preset).moves ? kind == EdgeKind::hard : kind != EdgeKind::soft,
                         colour_refines(input));
}

// Less what the colour will put right.
double LayerEncoder::finished_cost(const LayerInput& input, const Trial& trial, DepthView decoded) {
    if (!colour_refines(input)) return trial.layer.cost;
    if (!forecast_) forecast_.emplace(store_.format(), pool_);
    const double saving = forecast_->search({input.depth, decoded, input.colour, input.qp, {}}, refined_).saving;
    return trial.layer.cost - std::max(saving, 0.0);
}

CodedLayer LayerEncoder::encode_key(const LayerInput& input) {
    const std::span<const RegionStyle> all = styles_for(input);
    const auto styles = all.first(control_effort(settings_.preset).compares_styles ? all.size() : 1);
    // Each try starts the picture again, so the best so far waits in a copy.
    std::optional<PictureStore> best_store;
    Trial best;
    double best_cost = kImpossible;
    int best_offset = 0;
    std::size_t best_style = 0;
    for (std::size_t i = 0; i < styles.size(); ++i) {
        store_.start_picture(true, slices_);
        style_ = styles[i];
        later_views_offset_ = 0;
        try_slices(input);
        if (styles.size() == 1 || (i == 0 && !sliced_.layer.all_regions)) return commit(sliced_);
        const double cost = finished_cost(input, sliced_, store_.picture());
        if (i > 0 && cost >= best_cost) continue;
        best_cost = cost;
        std::swap(best, sliced_);
        best_store = store_;
        best_offset = later_views_offset_;
        best_style = i;
    }
    if (best_store) store_ = std::move(*best_store);
    later_views_offset_ = best_offset;
    style_ = styles[best_style];
    return commit(best);
}

// Slices win where edges are hard or move far, and moving wins where they are soft.
CodedLayer LayerEncoder::encode_predicted(LayerInput input, bool finer) {
    const PictureFormat& format = store_.format();
    const ControlEffort& effort = control_effort(settings_.preset);
    store_.start_picture(false, slices_);
    find_still(input, finer);
    const bool may_move = effort.moves && enhances(input);
    const int given_qp = input.qp;
    if (may_move) input.qp = std::min(given_qp + stillness_offset_, kMaxQp);
    if (!may_move || unchanged(input)) {
        try_slices(input);
        return commit(sliced_);
    }

    stillness_offset_ = offset_for_stillness(moved_share_);
    input.qp = std::min(given_qp + stillness_offset_, kMaxQp);
    moved_.layer.cost = sliced_.layer.cost = kImpossible;
    if (sliced_or_moved_.second_worth_trying(effort)) try_moving(input);
    std::vector<SliceHistory> histories;
    if (sliced_or_moved_.first_worth_trying(effort)) {
        if (moved_.layer.cost < kImpossible) histories = store_.histories();
        try_slices(input);
    }
    sliced_or_moved_.record(sliced_.layer.cost, moved_.layer.cost);
    const bool both_tried = std::max(moved_.layer.cost, sliced_.layer.cost) < kImpossible;
    const bool moves = both_tried ? finished_cost(input, moved_, moved_picture_.view()) <
                                        finished_cost(input, sliced_, store_.picture())
                                  : moved_.layer.cost < sliced_.layer.cost;
    moved_share_ =
        0.5 * (moved_share_ + (moves ? static_cast<double>(moved_.layer.bytes.size()) / key_bytes_ : kFirstMovedShare));
    if (!moves) return commit(sliced_);

    if (!histories.empty()) store_.histories() = std::move(histories);
    for (int view = 0; view < format.views; ++view) {
        store_.start_view(view, false);
        copy(moved_picture_.view().rows(view * format.height, format.height), store_.view_output(view));
        for (int index = 0; index < slices_; ++index)
            encoders_[view * slices_ + index].pass_over(job_for(input, view, index));
    }
    return commit(moved_);
}

CodedLayer LayerEncoder::encode(const LayerInput& input) {
    history_.start_picture(input.key, store_.format().views);
    const bool finer = input.qp < std::exchange(last_qp_, input.qp);
    if (input.key) stillness_offset_ = 0;
    CodedLayer layer = input.key ? encode_key(input) : encode_predicted(input, finer);
    if (input.key) key_bytes_ = static_cast<double>(layer.bytes.size());
    return layer;
}

CodedLayer LayerEncoder::encode_guided(const LayerInput& input, const LayerEncoder& unguided, PictureStore& outlines) {
    later_views_offset_ = unguided.later_views_offset_;
    style_ = unguided.style_;
    const int outline_qp = std::min(input.qp + kOutlineQps, kMaxQp);
    std::vector<EncodedSlice> slices(slices_);
    store_.start_picture(true, slices_);
    history_.start_picture(true, store_.format().views);
    outlines.start_picture(true, slices_);
    start(sliced_);
    for (int view = 0; view < store_.format().views && sliced_.layer.all_regions; ++view) {
        edges_.assign(input.colour[view]);
        outlines.start_view(view, true);
        store_.start_view(view, true, &edges_, outlines.view(view));
        prepare_view(input, view, store_.picture());
        pool_.run(slices_, [&](int index) {
            SliceJob job = job_for(input, view, index);
            job.outline = OutlineJob{outlines.references(index), outline_qp, outlines.output(index)};
            slices[index] = encoders_[view * slices_ + index].encode(job, searches_[index], store_.history(index),
                                                                     store_.output(index));
        });
        finish_view(input, view, slices, true, sliced_);
    }
    sliced_.layer.cost += 8.0 * static_cast<double>(sliced_.layer.outline_slices.size());
    return commit(sliced_);
}

}  // namespace segdepth
