// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/slice_encoder.h"

#include <algorithm>
#include <limits>

#include "encoder/regions/patches.h"
#include "encoder/regions/rendered_error.h"
#include "encoder/samples/sample_encoder.h"
#include "format/predict/hole_filling.h"
#include "format/regions/corrections.h"
#include "format/regions/surfaces/quantiser.h"
#include "format/slice/picture_store.h"

namespace segdepth {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::infinity();

bool is_lossy(const SliceJob& job) { return job.qp >= 0 && job.max_error != 0; }

SampleSettings sample_settings(const SliceJob& job) {
    return {job.preset, job.max_error, is_lossy(job) ? lambda_of(job.qp) : 0};
}

double cost_of(const SliceJob& job, DepthView decoded, std::size_t bytes) {
    double error = 0;
    for (int y = 0; y < decoded.height && is_lossy(job); ++y) {
        const Sample* source = job.source.row(y);
        const Sample* row = decoded.row(y);
        if (job.rendered == nullptr) {
            std::int64_t sum = 0;
            for (int x = 0; x < decoded.width; ++x) sum += std::int64_t{source[x] - row[x]} * (source[x] - row[x]);
            error += static_cast<double>(sum);
        } else {
            for (int x = 0; x < decoded.width; ++x) error += (*job.rendered)({x, job.references.band.top + y}, row[x]);
        }
    }
    return error / lambda_of(job.qp) + 8 * static_cast<double>(bytes);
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

// Holes take the depth beside them and no weight, so they neither pull on surfaces nor hold contours.
SearchTarget SliceEncoder::prepare_target(const SliceJob& job, int qp, SliceCoder& coder) {
    const DepthView source = job.source;
    SearchTarget target{source, {}, {}, {}, lambda_of(qp), step_of(qp), job.rendered, job.references.band.top};
    if (job.rendered != nullptr) target.weights = job.rendered->weights().rows(target.top, source.height);
    mask_.clear();
    if (job.format.invalid < 0) return target;
    const int holes = find_holes(source, job.format.invalid, coder.holes);
    mask_ = encode_mask(source, SliceCoder::sample_context(job.format, job.references));
    if (holes == 0) return target;

    filled_.resize(source.width, source.height);
    copy(source, filled_.view());
    fill_holes(filled_.view(), job.format.invalid, larger_is_nearer(job.format));
    weights_.resize(source.width, source.height);
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) weights_(x, y) = coder.holes(x, y) != 0 ? 0 : target.weight({x, y});
    }
    target.depth = filled_.view();
    target.weights = weights_.view();
    return target;
}

bool SliceEncoder::Rivalry::worth_trying(int way, Preset preset) const {
    const double behind = way == 0 ? 1 / ratio_ : ratio_;
    if (behind <= 1) return true;
    if (preset == Preset::fast) return age_ >= 15;
    return age_ >= (preset == Preset::slow ? 2 : 7) || behind < (preset == Preset::slow ? 1.2 : 1.03);
}

void SliceEncoder::Rivalry::judge(double first, double second) {
    const bool both = first < kImpossible && second < kImpossible;
    if (both) ratio_ = (second + 1) / (first + 1);
    age_ = both ? 0 : age_ + 1;
}

double SliceEncoder::keep_if_best() {
    const double cost = trial_.cost;
    if (cost < best_.cost) std::swap(trial_, best_);
    return cost;
}

double SliceEncoder::try_regions(const SliceJob& job, int qp, SearchTarget target, bool predicted, RegionSearch& search,
                                 SliceCoder& coder) {
    SlicePrediction& prediction = coder.prediction;
    prediction.temporal = predicted && !job.references.filled.empty();
    prediction.inter_view = predicted && !job.references.warped.empty();
    if (prediction.temporal) motion_.search(target, job.references.filled, job.references.band.top, prediction.motion);
    prediction.hinted_by_view = prediction.temporal && prediction.inter_view;
    const RegionContext context = coder.predict(job.format, qp, job.references);
    target.predictions = context.predictions;
    target.hints = context.hints;
    target.outlined = job.outline && !prediction.inter_view;
    if (!search.search(target, job.preset, coder.regions)) return kImpossible;
    prediction.outlined = job.outline && job.outline(target, coder.regions.partition);
    coder.start_contours(job.references);
    search.finish(target, job.format.max_value(), coder.region_history.models, job.preset, coder.regions);

    return write_regions(job, qp, coder);
}

// Without loss, or nearly so, a map of a few flat patches costs less as their contours than as samples.
double SliceEncoder::try_flat_regions(const SliceJob& job, SliceCoder& coder) {
    constexpr int kLeastRun = 24;
    RegionSlice& slice = coder.regions;
    if (!has_long_runs(job.source, kLeastRun)) return kImpossible;
    const SearchTarget target = prepare_target(job, 0, coder);
    slice.partition.assign(target.depth);
    slice.make_flat();
    for (int region = 0; region < slice.partition.regions(); ++region) {
        const Point first = slice.shapes[region].origin;
        slice.surfaces[region].levels[0] = target.depth(first.x, first.y);
    }
    coder.prediction = {};
    return write_regions(job, 0, coder);
}

double SliceEncoder::write_regions(const SliceJob& job, int qp, SliceCoder& coder) {
    if (std::ssize(coder.regions.contours.strokes) >= max_regions(job.source.width, job.source.height))
        return kImpossible;
    trial_.kind = SliceKind::regions;
    trial_.qp = qp;
    trial_.picture.resize(job.source.width, job.source.height);
    trial_.region_history = coder.region_history;
    RangeWriter writer;
    coder.code_regions(writer, job.format, qp, job.references, job.source, job.max_error, trial_.picture.view());
    std::swap(trial_.region_history, coder.region_history);
    trial_.body = writer.finish();
    trial_.cost = cost_of(job, trial_.picture.view(), mask_.size() + trial_.body.size());
    // Renderers forgive the slightly misplaced edges of a warped view more than our measure does, so a fresh slice
    // must be smaller too.
    const bool spurns_view = job.rendered != nullptr && !job.references.warped.empty() && !coder.prediction.inter_view;
    if (spurns_view && best_.cost < kImpossible && trial_.body.size() > best_.body.size())
        trial_.cost = std::max(trial_.cost, 1.25 * best_.cost);
    return keep_if_best();
}

// Prediction is not always a gain: where the camera moves, fresh planes and lines often cost less than mending old
// ones.
double SliceEncoder::try_all_regions(const SliceJob& job, int qp, RegionSearch& search, SliceCoder& coder) {
    const SearchTarget target = prepare_target(job, qp, coder);
    const bool predictable = !job.references.filled.empty() || !job.references.warped.empty();
    // An outline is coded as a side effect, so a guided slice has one try.
    if (!predictable || job.outline) return try_regions(job, qp, target, predictable, search, coder);
    std::array<double, 2> costs{kImpossible, kImpossible};
    for (const int way : {1, 0}) {
        if (fresh_or_predicted_.worth_trying(way, job.preset))
            costs[way] = try_regions(job, qp, target, way == 1, search, coder);
    }
    fresh_or_predicted_.judge(costs[0], costs[1]);
    return std::min(costs[0], costs[1]);
}

double SliceEncoder::try_samples(const SliceJob& job, const SliceCoder& coder) {
    trial_.kind = SliceKind::samples;
    trial_.qp = job.qp;
    trial_.picture.resize(job.source.width, job.source.height);
    trial_.sample_history = coder.sample_history;
    trial_.body = encode_samples(job.source, SliceCoder::sample_context(job.format, job.references),
                                 sample_settings(job), trial_.sample_history, trial_.picture.view());
    trial_.cost = cost_of(job, trial_.picture.view(), trial_.body.size());
    return keep_if_best();
}

void SliceEncoder::try_lossy(const SliceJob& job, RegionSearch& search, SliceCoder& coder) {
    std::array<double, 2> costs{kImpossible, kImpossible};
    if (regions_or_samples_.worth_trying(0, job.preset)) costs[0] = try_all_regions(job, job.qp, search, coder);
    // The sample coder cannot win at the rates where regions are at home.
    constexpr double kSparseBits = 0.15;  // a pixel
    const bool sparse =
        8.0 * static_cast<double>(best_.body.size()) < kSparseBits * static_cast<double>(job.source.area());
    if (costs[0] == kImpossible || (!sparse && regions_or_samples_.worth_trying(1, job.preset)))
        costs[1] = try_samples(job, coder);
    regions_or_samples_.judge(costs[0], costs[1]);
}

EncodedSlice SliceEncoder::encode(const SliceJob& job, RegionSearch& search, SliceCoder& coder, View<Sample> out) {
    const SampleContext context = SliceCoder::sample_context(job.format, job.references);
    if (unchanged(job)) {
        copy(context.previous, out);
        return {{coder.kind = SliceKind::repeat, -1, {}, {}}, cost_of(job, out, 0)};
    }
    last_source_.resize(out.width, out.height);
    copy(job.source, last_source_.view());
    last_qp_ = job.qp;

    best_.cost = kImpossible;
    if (is_lossy(job)) {
        try_lossy(job, search, coder);
    } else if (job.preset != Preset::fast && try_flat_regions(job, coder) < kImpossible) {
        try_samples(job, coder);
    } else {
        best_.body = encode_samples(job.source, context, sample_settings(job), coder.sample_history, out);
        return {{coder.kind = SliceKind::samples, job.qp, {}, best_.body}, cost_of(job, out, best_.body.size())};
    }

    copy(best_.picture.view(), out);
    coder.kind = best_.kind;
    if (best_.kind == SliceKind::regions) {
        coder.region_history = best_.region_history;
    } else {
        coder.sample_history = best_.sample_history;
    }
    return {{best_.kind, best_.qp, mask_, best_.body}, best_.cost};
}

}  // namespace segdepth
