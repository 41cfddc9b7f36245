// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/enhancement_encoder.h"

#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "base/field_math.h"
#include "encoder/control/distortion.h"
#include "encoder/control/restoration_search.h"
#include "encoder/regions/edge_sharpness.h"
#include "format/regions/corrections.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

constexpr double kFramingBits = 20;  // what a picture pays for having an enhancement at all

struct EnhancementEffort {
    bool mends;  // with the network and with atoms; otherwise only the seams are mended
    bool echoes;
    // A stage that removes less than this part of the error is left out, as it would cost the decoder's time.
    double least_gain;
    RestorationEffort restoration;
    AtomEffort atoms;
};

const EnhancementEffort& effort_of(Preset preset) {
    static constexpr std::array<EnhancementEffort, 3> kEfforts{{
        {.mends = false, .echoes = false, .least_gain = 0, .restoration = {}, .atoms = {}},
        {.mends = true,
         .echoes = false,
         .least_gain = 0.02,
         .restoration = {.least_asked = 3, .least_yield = 0.2},
         .atoms = {.round_ratio = 3, .reseatings = 1, .final_rounds = 1}},
        {.mends = true,
         .echoes = true,
         .least_gain = 0.002,
         .restoration = {.least_asked = 1, .least_yield = 0.002},
         .atoms = {.round_ratio = 1.7F, .reseatings = 3, .final_rounds = 3}},
    }};
    return kEfforts[static_cast<int>(preset)];
}

}  // namespace

double view_distortion(const EnhancementJob& job, DepthView decoded) {
    constexpr int kRows = 32;  // the sum must not follow the thread count
    std::vector<double> bands((decoded.height + kRows - 1) / kRows);
    job.setting.pool->run(static_cast<int>(bands.size()), [&](int band) {
        const int top = band * kRows;
        const int rows = std::min(kRows, decoded.height - top);
        bands[band] = distortion_of(job.source.rows(top, rows), decoded.rows(top, rows), job.rendered, top);
    });
    return std::accumulate(bands.begin(), bands.end(), 0.0);
}

// Holes and still tiles have no weight.
void EnhancementEncoder::take_source(const EnhancementJob& job) {
    const PictureFormat& format = *job.setting.format;
    const int holes = format.invalid >= 0 ? find_holes(job.source, format.invalid, coder_.holes) : 0;
    coder_.load(job.source, source_);
    hard_edges_ = has_hard_edges(job.source, step_of(job.qp));
    weighted_ = holes > 0 || !job.still.empty() || job.rendered != nullptr;
    if (!weighted_) return;
    root_weights_.resize_like(source_.pixels);
    for_each_band(*job.setting.pool, source_.height(), [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            for (int x = 0; x < source_.width(); ++x) {
                const float weight = job.rendered != nullptr ? job.rendered->weights()(x, y) : 1;
                const bool counts = !is_still(job.still, x, y) && (holes == 0 || coder_.holes(x, y) == 0);
                root_weights_(x, y) = counts ? std::sqrt(weight) : 0;
            }
        }
    });
}

double EnhancementEncoder::distortion(const EnhancementJob& job) {
    if (!coder_.view.drafted() && job.still.empty()) return view_distortion(job, job.setting.samples);
    rounded_.resize(job.source.width, job.source.height);
    coder_.finish(rounded_.view());
    return view_distortion(job, rounded_.view());
}

void EnhancementEncoder::measure_residual(const EnhancementJob& job) {
    const Field& picture = coder_.picture().pixels;
    const int width = picture.width();
    const double step = step_of(job.qp);
    residual_.resize_like(picture);
    for_each_band(*job.setting.pool, picture.height(), [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            float* const errors = residual_.row(y);
            std::transform(source_.pixels.row(y), source_.pixels.row(y) + width, picture.row(y), errors, std::minus{});
            discount_hard_edges(source_.pixels, step, y, y + 1, residual_);
            if (weighted_) std::transform(errors, errors + width, root_weights_.row(y), errors, std::multiplies{});
        }
    });
}

void EnhancementEncoder::choose_restoration(const EnhancementJob& job) {
    const EnhancementEffort& effort = effort_of(job.preset);
    measure_residual(job);
    coder_.start_restoration();
    const RestorationTarget target{coder_.picture().pixels, residual_, weighted_ ? &root_weights_ : nullptr,
                                   hard_edges_};
    const RestorationOffer offer =
        search_restoration(coder_.restoration, target, effort.restoration, *job.setting.pool);
    if (offer.gain <= effort.least_gain / 2) return;
    // The search knows nothing of rounding, and weights only approximate a rendered error.
    const double to_beat = (1 - effort.least_gain) * distortion(job) - kFramingBits * lambda_of(job.qp);
    coder_.view.restoration = offer.choice;
    coder_.restore();
    if (distortion(job) >= to_beat) coder_.undo_restoration();
}

void EnhancementEncoder::drop_idle_detail(const EnhancementJob& job) {
    constexpr double kBitsForAtom = 17;
    ViewEnhancement& view = coder_.view;
    const Dictionary& dictionary = coder_.channels.dictionary();
    const double atom_price = kBitsForAtom * lambda_of(job.qp);
    std::vector<Atom> atoms = std::exchange(view.detail, {});
    const double before = distortion(job);
    const double least = effort_of(job.preset).least_gain * before;
    view.detail = std::move(atoms);
    if (!view.moved) {
        const double profit = before - distortion(job) - atom_price * static_cast<double>(view.detail.size());
        const double framing = view.restoration ? 0 : kFramingBits * lambda_of(job.qp);
        if (profit < least + framing) view.detail.clear();
    }

    const auto echoes = [&](const Atom& atom) { return atom.channel == dictionary.channels() - 1; };
    if (!view.echoed || view.detail.empty()) return;
    double echo_profit = 0;
    for (const Atom& atom : view.detail) {
        const double norm = Dictionary::amplitude_value(atom.amplitude) * dictionary.step();
        if (echoes(atom)) echo_profit += norm * norm - atom_price;
    }
    if (echo_profit > least / 4) return;
    std::erase_if(view.detail, echoes);
    view.echoed = false;
    coder_.start_detail();
}

// Takes out of the residual what the colour would put right in the view as it now stands.
void EnhancementEncoder::leave_to_colour(const EnhancementJob& job) {
    if (!forecast_) {
        PictureFormat one_view = *job.setting.format;
        one_view.views = 1;
        forecast_.emplace(one_view, *job.setting.pool);
    }
    rounded_.resize(job.source.width, job.source.height);
    coder_.finish(rounded_.view());
    forecast_->search({job.source, rounded_.view(), {job.colour, 1}, job.qp, {}}, refined_);
    for (int y = 0; y < residual_.height(); ++y) {
        for (int x = 0; x < residual_.width(); ++x)
            residual_(x, y) -=
                static_cast<float>(refined_(x, y) - rounded_(x, y)) * (weighted_ ? root_weights_(x, y) : 1);
    }
}

void EnhancementEncoder::search_detail(const EnhancementJob& job, const AtomModels& models) {
    const EnhancementEffort& effort = effort_of(job.preset);
    ThreadPool& pool = *job.setting.pool;
    ViewEnhancement& view = coder_.view;
    view.echoed = effort.echoes && coder_.earlier() != nullptr;
    coder_.start_detail();
    const Dictionary& dictionary = coder_.channels.dictionary();
    std::vector<const Field*> channels;
    for (int i = 0; i < dictionary.channels(); ++i) {
        coder_.channels.draw(i, pool, channels_[i]);
        channels.push_back(&channels_[i]);
    }
    pool.run(weighted_ ? dictionary.channels() : 0,
             [&](int i) { multiply(channels_[i], root_weights_, channels_[i]); });
    const auto pursue = [&] {
        view.detail.clear();
        pursuit_.start(dictionary, models, lambda_of(job.qp), pool);
        pursuit_.set_problem(channels, residual_, view.detail);
        pursuit_.run(effort.atoms);
    };
    measure_residual(job);
    pursue();
    // What the colour does depends on the atoms, so it is foreseen from a first set of them.
    if (job.colour != nullptr && !view.detail.empty()) {
        measure_residual(job);
        leave_to_colour(job);
        pursue();
    }
    if (!view.detail.empty() && (view.echoed || !view.moved)) drop_idle_detail(job);
}

void EnhancementEncoder::enhance(const EnhancementJob& job, int slices, RangeWriter& writer,
                                 EnhancementModels& models) {
    coder_.begin_restored(job.setting, job.qp, slices);
    coder_.view.still = job.still;
    if (effort_of(job.preset).mends) {
        take_source(job);
        choose_restoration(job);
        search_detail(job, models.atoms);
    }
    coder_.code_prediction(writer, models);
    coder_.code_detail(writer, models);
    coder_.finish(job.setting.samples);
}

void EnhancementEncoder::move(const EnhancementJob& job, RangeWriter& writer, EnhancementModels& models) {
    coder_.begin_moved(job.setting);
    take_source(job);
    ViewEnhancement& view = coder_.view;
    view.qp = job.qp;
    view.still = job.still;
    coder_.start_motion();
    flow_.search(source_.cells, coder_.picture().cells, coder_.motion, models.atoms, lambda_of(job.qp),
                 effort_of(job.preset).atoms, *job.setting.pool, view.flow);
    view.hard_edges = hard_edges_;
    coder_.code_prediction(writer, models);
    search_detail(job, models.atoms);
    coder_.code_detail(writer, models);
    coder_.finish(job.setting.samples);
}

}  // namespace segdepth
