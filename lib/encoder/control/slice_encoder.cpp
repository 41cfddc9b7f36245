// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/slice_encoder.h"
#include "encoder/control/distortion.h"

#include <algorithm>
#include <utility>

#include "encoder/regions/patches.h"
#include "encoder/regions/rendered_error.h"
#include "encoder/samples/sample_encoder.h"
#include "format/predict/hole_filling.h"
#include "format/regions/corrections.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

// Flat regions are tried only where equal samples run this far on average; shorter runs are cheaper as samples.
constexpr int kLeastFlatRun = 24;
// A slice is kept as it was while that loses less than the smallest region would cost.
constexpr double kLeastMendedBits = 40;
// Bits a pixel. Below this rate regions are at home, and the sample coder cannot win.
constexpr double kSparseBits = 0.15;
// Bits a pixel. Regions that cost more than bare samples would have missed something, however few their bytes.
constexpr double kBareBits = 16;
// Renderers forgive the slightly misplaced edges of a warped view more than our measure does. So when tuning for
// synthesis, a fresh slice that is the larger counts as at least this many times the cost of the warped one.
constexpr double kFreshViewPenalty = 1.25;

bool quantises(const SliceJob& job) { return job.qp >= 0 && job.max_error != 0; }

// A rendered error is not a sum over the blocks that it comes from, and an outline has no picture before it.
bool keeps_settled_blocks(const SliceJob& job) {
    return control_effort(job.preset).settled_blocks && job.rendered == nullptr && !job.outline;
}

SampleSettings sample_settings(const SliceJob& job) {
    return {job.preset, job.max_error, quantises(job) ? lambda_of(job.qp) : 0, job.ultrafast};
}

double cost_of(const SliceJob& job, DepthView decoded, std::size_t bytes) {
    const double error = quantises(job) ? distortion_of(job.source, decoded, job.rendered, job.references.band.top) : 0;
    return error / lambda_of(job.qp) + 8 * static_cast<double>(bytes);
}

EncodedSlice repeat(const SliceJob& job, View<Sample> out) {
    copy(sample_context(job.format, job.references).previous, out);
    return {{SliceKind::repeat, -1, {}, {}}, {}, cost_of(job, out, 0)};
}

}  // namespace

// Coding a still picture again would only make it flicker.
bool SliceEncoder::unchanged(const SliceJob& job) const {
    if (job.references.previous.empty() || last_source_.empty() || job.qp < last_qp_) return false;
    for (int y = 0; y < job.source.height; ++y) {
        if (!std::equal(job.source.row(y), job.source.row(y) + job.source.width, last_source_.row(y))) return false;
    }
    return true;
}

void SliceEncoder::pass_over(const SliceJob& job) {
    last_source_.resize(job.source.width, job.source.height);
    copy(job.source, last_source_.view());
    last_qp_ = job.qp;
}

// Holes take the depth beside them and no weight, so they neither pull on surfaces nor hold contours.
SearchTarget SliceEncoder::prepare_target(const SliceJob& job, int qp) {
    const DepthView source = job.source;
    SearchTarget target{
        source, {}, {}, {}, lambda_of(qp), step_of(qp), job.format.max_value(), job.rendered, job.references.band.top};
    if (job.rendered != nullptr) target.weights = job.rendered->weights().rows(target.top, source.height);
    mask_.clear();
    if (job.format.invalid < 0) return target;
    const int holes = find_holes(source, job.format.invalid, coder_.holes);
    mask_ = encode_mask(source, sample_context(job.format, job.references));
    if (holes == 0) return target;

    filled_.resize(source.width, source.height);
    copy(source, filled_.view());
    fill_holes(filled_.view(), job.format.invalid, larger_is_nearer(job.format));
    weights_.resize(source.width, source.height);
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) weights_(x, y) = coder_.holes(x, y) != 0 ? 0 : target.weight({x, y});
    }
    target.depth = filled_.view();
    target.weights = weights_.view();
    return target;
}

void SliceEncoder::try_regions(const SliceJob& job, SearchTarget target, Start start, RegionSearch& search,
                               const RegionHistory& history) {
    trial_.cost = kImpossible;
    trial_.start = start;
    const bool predicted = start != Start::fresh;
    SlicePrediction& prediction = coder_.prediction;
    prediction.temporal = predicted && !job.references.filled.empty();
    prediction.inter_view = predicted && !job.references.warped.empty();
    prediction.hinted_by_view = prediction.temporal && prediction.inter_view;
    prediction.outlined = job.outline && job.outline->has_contours();
    if (start == Start::settled) {
        prediction.motion.assign(motion_blocks(job.source.width), motion_blocks(job.source.height), {});
        target.sketch = settled_.cover(target.depth);
    } else if (prediction.temporal) {
        motion_.search(target, job.references.filled, job.references.band.top, prediction.motion);
    }
    const RegionContext context = coder_.predict(job.format, job.qp, job.references);
    target.predictions = context.predictions;
    target.hints = context.hints;
    target.outlined = prediction.outlined;
    target.outline_loss = control_effort(job.preset).outline_loss;
    // A prediction has the source's ramps, and would not match their steps.
    if (job.style.hardens && !predicted)
        target.ramps = std::exchange(target.depth, hardener_.harden(target.depth, target.step));
    target.lambda *= job.style.merge_price;
    target.route_price = job.style.route_price / job.style.merge_price;
    if (!search.search(target, job.preset, coder_.regions)) return;
    // The outline is chosen from the regions, and a decoder finds the slice's first contours in its picture.
    if (job.outline) outline_ = outline_encoder_.encode(job.format, *job.outline, target, coder_.regions.partition);
    coder_.start_contours(job.references);
    if (!target.ramps.empty()) target.depth = target.ramps;
    target.lambda = lambda_of(job.qp);
    search.finish(target, history.models, job.preset, coder_.regions);
    write_regions(job, job.qp, history);
}

// Without loss, or nearly so, a map of a few flat patches costs less as their contours than as samples.
void SliceEncoder::try_flat_regions(const SliceJob& job, const RegionHistory& history) {
    trial_.cost = kImpossible;
    if (!has_long_runs(job.source, kLeastFlatRun)) return;
    const SearchTarget target = prepare_target(job, 0);
    RegionSlice& slice = coder_.regions;
    slice.partition.assign(target.depth);
    slice.make_flat();
    for (int region = 0; region < slice.partition.regions(); ++region) {
        const Point first = slice.shapes[region].origin;
        slice.surfaces[region].levels[0] = target.depth(first.x, first.y);
    }
    coder_.prediction = {};
    write_regions(job, 0, history);
}

void SliceEncoder::write_regions(const SliceJob& job, int qp, const RegionHistory& history) {
    if (std::ssize(coder_.regions.contours.strokes) >= max_regions(job.source.width, job.source.height)) return;
    trial_.kind = SliceKind::regions;
    trial_.qp = qp;
    trial_.picture.resize(job.source.width, job.source.height);
    trial_.region_history = history;
    RangeWriter writer;
    coder_.code(writer, job.format, qp, job.references, trial_.region_history, job.source, job.max_error,
                trial_.picture.view());
    trial_.body = writer.finish();
    trial_.cost = cost_of(job, trial_.picture.view(), mask_.size() + trial_.body.size());
}

void SliceEncoder::try_samples(const SliceJob& job, const SampleHistory& history) {
    trial_.kind = SliceKind::samples;
    trial_.qp = job.qp;
    trial_.picture.resize(job.source.width, job.source.height);
    trial_.sample_history = history;
    trial_.body = encode_samples(job.source, sample_context(job.format, job.references), sample_settings(job),
                                 trial_.sample_history, trial_.picture.view());
    trial_.cost = cost_of(job, trial_.picture.view(), trial_.body.size());
}

double SliceEncoder::keep_if_best() {
    const double cost = trial_.cost;
    if (cost < best_.cost) std::swap(trial_, best_);
    return cost;
}

// Prediction is not always a gain: where the camera moves, fresh planes and lines often cost less than mending old
// ones.
double SliceEncoder::choose_prediction(const SliceJob& job, const SearchTarget& target, RegionSearch& search,
                                       const RegionHistory& history) {
    const bool has_warped_view = !job.references.warped.empty();
    const bool predictable = !job.references.filled.empty() || has_warped_view;
    // A guided slice is predicted if its outline is, so it has no choice.
    if (!predictable || job.outline) {
        try_regions(job, target, predictable ? Start::predicted : Start::fresh, search, history);
        return keep_if_best();
    }

    const ControlEffort& effort = control_effort(job.preset);
    double predicted_cost = kImpossible;
    double fresh_cost = kImpossible;
    if (fresh_or_predicted_.second_worth_trying(effort)) {
        try_regions(job, target, Start::predicted, search, history);
        predicted_cost = keep_if_best();
    }
    if (fresh_or_predicted_.first_worth_trying(effort)) {
        try_regions(job, target, Start::fresh, search, history);
        const bool prefers_warped_view = job.rendered != nullptr && has_warped_view && predicted_cost < kImpossible;
        if (prefers_warped_view && trial_.body.size() > best_.body.size()) {
            trial_.cost = std::max(trial_.cost, kFreshViewPenalty * predicted_cost);
        }
        fresh_cost = keep_if_best();
    }
    fresh_or_predicted_.record(fresh_cost, predicted_cost);
    return std::min(fresh_cost, predicted_cost);
}

// Where the camera moves, flat blocks may seem settled too, but a search of the whole slice does better.
double SliceEncoder::choose_regions(const SliceJob& job, const SearchTarget& target, RegionSearch& search,
                                    const RegionHistory& history) {
    if (!settled_.are_many()) return choose_prediction(job, target, search, history);
    const ControlEffort& effort = control_effort(job.preset);
    double whole_cost = kImpossible;
    double settled_cost = kImpossible;
    if (whole_or_settled_.second_worth_trying(effort)) {
        try_regions(job, target, Start::settled, search, history);
        settled_cost = keep_if_best();
    }
    if (whole_or_settled_.first_worth_trying(effort) || settled_cost == kImpossible)
        whole_cost = choose_prediction(job, target, search, history);
    whole_or_settled_.record(whole_cost, settled_cost);
    return std::min(whole_cost, settled_cost);
}

void SliceEncoder::choose_lossy(const SliceJob& job, RegionSearch& search, const SliceHistory& history) {
    const ControlEffort& effort = control_effort(job.preset);
    double regions_cost = kImpossible;
    if (regions_or_samples_.first_worth_trying(effort)) {
        const SearchTarget target = prepare_target(job, job.qp);
        const bool settles = keeps_settled_blocks(job);
        settled_.find(target, settles ? job.references.filled.rows(target.top, job.source.height) : DepthView{});
        // A repeat cannot follow the holes, or keep a bound.
        if (settled_.lost_bits() < kLeastMendedBits && job.format.invalid < 0 && job.max_error < 0) {
            best_.kind = SliceKind::repeat;
            best_.cost = 0;
            return;
        }
        regions_cost = choose_regions(job, target, search, history.regions);
        if (settles && regions_cost < kImpossible)
            settled_.remember(target, best_.picture.view(), best_.start != Start::settled);
    }
    double samples_cost = kImpossible;
    const bool sparse =
        8.0 * static_cast<double>(best_.body.size()) < kSparseBits * static_cast<double>(job.source.area());
    const bool failed = regions_cost > kBareBits * static_cast<double>(job.source.area());
    if (failed || (!sparse && regions_or_samples_.second_worth_trying(effort))) {
        try_samples(job, history.samples);
        samples_cost = keep_if_best();
    }
    regions_or_samples_.record(regions_cost, samples_cost);
    if (best_.kind != SliceKind::regions) settled_.forget();
}

EncodedSlice SliceEncoder::encode(const SliceJob& job, RegionSearch& search, SliceHistory& history, View<Sample> out) {
    const SampleContext context = sample_context(job.format, job.references);
    if (unchanged(job)) return repeat(job, out);
    if (!job.ultrafast) pass_over(job);  // which cannot spare the time, and leaves repeats to the sample coder

    best_.cost = kImpossible;
    if (quantises(job)) {
        choose_lossy(job, search, history);
    } else if (control_effort(job.preset).flat_regions) {
        try_flat_regions(job, history.regions);
        if (keep_if_best() < kImpossible) {
            try_samples(job, history.samples);
            keep_if_best();
        }
    }
    if (best_.cost == kImpossible) {
        // Samples are the only way, so they need no copy of the history and no picture of their own.
        best_.body = encode_samples(job.source, context, sample_settings(job), history.samples, out);
        return {{SliceKind::samples, job.qp, {}, best_.body}, {}, cost_of(job, out, best_.body.size())};
    }

    if (best_.kind == SliceKind::repeat) return repeat(job, out);

    copy(best_.picture.view(), out);
    if (best_.kind == SliceKind::regions) {
        history.regions = best_.region_history;
    } else {
        history.samples = best_.sample_history;
    }
    return {{best_.kind, best_.qp, mask_, best_.body}, outline_, best_.cost};
}

}  // namespace segdepth
