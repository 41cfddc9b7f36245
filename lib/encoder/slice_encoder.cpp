#include "encoder/slice_encoder.h"

#include <algorithm>
#include <limits>

#include "common/tune.h"
#include "picture/picture_store.h"
#include "predict/hole_filling.h"
#include "surface/quantiser.h"

namespace segdepth {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::infinity();

double cost_of(const SliceJob& job, int qp, DepthView decoded, std::size_t bytes) {
    double error = 0;
    for (int y = 0; y < decoded.height && job.qp >= 0; ++y) {
        const Sample* source = job.source.row(y);
        const Sample* row = decoded.row(y);
        if (job.weights.empty()) {
            std::int64_t sum = 0;
            for (int x = 0; x < decoded.width; ++x) sum += std::int64_t{source[x] - row[x]} * (source[x] - row[x]);
            error += static_cast<double>(sum);
        } else {
            for (int x = 0; x < decoded.width; ++x) error += double{job.weights(x, y)} * (source[x] - row[x]) * (source[x] - row[x]);
        }
    }
    return error + lambda_of(qp) * 8 * static_cast<double>(bytes);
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
    SearchTarget target{source, job.weights, {}, {}, lambda_of(qp), step_of(qp)};
    mask_.clear();
    if (job.format.invalid < 0) return target;
    coder.holes.resize(source.width, source.height);
    int holes = 0;
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) holes += coder.holes(x, y) = source(x, y) == job.format.invalid ? 1 : 0;
    }
    mask_ = encode_mask(source, SliceCoder::sample_context(job.format, job.references), job.preset);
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

double SliceEncoder::encode_regions(const SliceJob& job, int qp, SliceCoder& coder, View<Sample> out) {
    SearchTarget target = prepare_target(job, qp, coder);
    SlicePrediction& prediction = coder.prediction;
    prediction.temporal = !job.references.filled.empty() && TUNE(temporal, 1) != 0;
    prediction.inter_view = !job.references.warped.empty();
    if (prediction.temporal) motion_.search(target, job.references.filled, job.references.band.top, prediction.motion);
    const RegionContext context = coder.predict(job.format, qp, job.references, out);
    target.predictions = context.predictions;
    target.predicted_contours = context.predicted_contours();
    if (!search_.search(target, context, coder.region_history.models, job.preset, coder.regions)) return kImpossible;

    RangeWriter writer;
    coder.code_regions(writer, job.format, qp, job.references, job.source, job.max_error, out);
    body_ = writer.finish();
    return cost_of(job, qp, out, mask_.size() + body_.size());
}

SlicePayload SliceEncoder::encode(const SliceJob& job, SliceCoder& coder, View<Sample> out) {
    const SampleContext context = SliceCoder::sample_context(job.format, job.references);
    if (unchanged(job)) {
        copy(context.previous, out);
        return {coder.kind = SliceKind::repeat, -1, {}, {}};
    }
    last_source_.resize(out.width, out.height);
    copy(job.source, last_source_.view());
    last_qp_ = job.qp;

    const bool lossy = job.qp >= 0 && job.max_error != 0;
    const RegionHistory region_history = coder.region_history;
    const double region_cost = lossy ? encode_regions(job, job.qp, coder, out) : kImpossible;
    // The sample coder cannot win at the rates where regions are at home.
    if (region_cost == kImpossible || 8.0 * static_cast<double>(body_.size()) > TUNE(samplesfrom, 0.15) * static_cast<double>(out.area())) {
        const SampleSettings settings{job.preset, job.max_error, lossy ? lambda_of(job.qp) : 0};
        if (region_cost == kImpossible) {
            body_ = encode_samples(job.source, context, settings, coder.sample_history, out);
            return {coder.kind = SliceKind::samples, job.qp, {}, body_};
        }
        SampleHistory history = coder.sample_history;
        trial_.resize(out.width, out.height);
        Bytes body = encode_samples(job.source, context, settings, history, trial_.view());
        if (cost_of(job, job.qp, trial_.view(), body.size()) < region_cost) {
            body_ = std::move(body);
            copy(trial_.view(), out);
            coder.sample_history = history;
            coder.region_history = region_history;
            return {coder.kind = SliceKind::samples, job.qp, {}, body_};
        }
    }
    return {coder.kind = SliceKind::regions, job.qp, mask_, body_};
}

}  // namespace segdepth
