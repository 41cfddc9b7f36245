// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/enhancement_encoder.h"

#include <cmath>

#include "base/field_math.h"
#include "encoder/control/distortion.h"
#include "encoder/regions/edge_sharpness.h"
#include "format/predict/restoration_kernels.h"
#include "format/regions/corrections.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

constexpr double kFramingBits = 20;  // what a picture pays for having an enhancement at all

struct EnhancementEffort {
    bool mends;  // with the network and with atoms; otherwise only the seams are mended
    // A stage that removes less than this part of the error is left out, as it would cost the decoder's time.
    double least_gain;
    AtomEffort atoms;
};

const EnhancementEffort& effort_of(Preset preset) {
    static constexpr std::array<EnhancementEffort, 3> kEfforts{{
        {.mends = false, .least_gain = 0, .atoms = {}},
        {.mends = true, .least_gain = 0.02, .atoms = {.round_ratio = 3, .reseatings = 1, .final_rounds = 1}},
        {.mends = true, .least_gain = 0.002, .atoms = {.round_ratio = 1.7F, .reseatings = 3, .final_rounds = 3}},
    }};
    return kEfforts[static_cast<int>(preset)];
}

// A few tiles that happen to be equal, such as those of a sky, are not worth their flags.
StillTiles find_still_tiles(DepthView source, DepthView last_source) {
    constexpr int kLeastShare = 4;  // one tile in so many
    if (last_source.empty()) return {};
    StillTiles tiles(still_tiles_for(source.width), still_tiles_for(source.height), 1);
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; x += kStillTile) {
            const Sample* first = &source(x, y);
            if (!std::equal(first, first + std::min(kStillTile, source.width - x), &last_source(x, y)))
                tiles(x / kStillTile, y / kStillTile) = 0;
        }
    }
    const auto still = static_cast<std::size_t>(std::count(tiles.data(), tiles.data() + tiles.area(), 1));
    return kLeastShare * still >= tiles.area() ? tiles : StillTiles{};
}

}  // namespace

// Holes and still tiles have no weight.
void EnhancementEncoder::take_source(const EnhancementJob& job) {
    const int holes = job.format.invalid >= 0 ? find_holes(job.source, job.format.invalid, holes_) : 0;
    field_of_samples(job.format, job.source, source_);
    const StillTiles& still = coder_.view.still = find_still_tiles(job.source, job.last_source);
    weighted_ = holes > 0 || !still.empty() || job.rendered != nullptr;
    if (!weighted_) return;
    root_weights_.resize_like(source_);
    for (int y = 0; y < source_.height(); ++y) {
        for (int x = 0; x < source_.width(); ++x) {
            const float weight = job.rendered != nullptr ? job.rendered->weights()(x, y) : 1;
            const bool kept = !still.empty() && still(x / kStillTile, y / kStillTile) != 0;
            root_weights_(x, y) = kept || (holes > 0 && holes_(x, y) != 0) ? 0 : std::sqrt(weight);
        }
    }
}

double EnhancementEncoder::distortion(const EnhancementJob& job, const Field& picture) {
    rounded_.resize(picture.width(), picture.height());
    samples_of_field(job.format, picture, holes_.view(), rounded_.view());
    return distortion_of(job.source, rounded_.view(), job.rendered, 0);
}

void EnhancementEncoder::measure_residual(const EnhancementJob& job, const Field& picture) {
    mix(source_, 1, picture, -1, residual_);
    discount_hard_edges(source_, step_of(job.qp), residual_);
    if (weighted_) multiply(residual_, root_weights_, residual_);
}

// Tries each on a sample of the rows. Hard edges are left to the network that keeps them hard, whatever the others
// gain.
EdgeKind EnhancementEncoder::choose_network(const EnhancementJob& job) {
    constexpr int kRowGap = 11;
    if (has_hard_edges(job.source, step_of(job.qp))) return EdgeKind::hard;
    measure_residual(job, coder_.picture);
    std::array<double, kEdgeKinds> errors{};
    RestorationInputs inputs;
    RestorationLanes changes;
    for (int y = 0; y < residual_.height(); y += kRowGap) {
        for (int left = 0; left < residual_.width(); left += kRestorationGroup) {
            if (!coder_.restoration.gather(left, y, inputs)) continue;
            for (int kind = 0; kind < kEdgeKinds; ++kind) {
                restoration_kernels().forward(RestorationWeights::trained(static_cast<EdgeKind>(kind)), inputs,
                                              changes);
                for (int x = left; x < std::min(left + kRestorationGroup, residual_.width()); ++x) {
                    const float error = residual_(x, y) - changes[x - left] * (weighted_ ? root_weights_(x, y) : 1);
                    errors[kind] += error * error;
                }
            }
        }
    }
    return static_cast<EdgeKind>(std::ranges::min_element(errors) - errors.begin());
}

void EnhancementEncoder::drop_idle_stages(const EnhancementJob& job, AtomUse use, const Field* earlier) {
    constexpr double kBitsForAtom = 17;
    ViewEnhancement& view = coder_.view;
    const Dictionary& dictionary = coder_.channels.dictionary();
    const double atom_price = kBitsForAtom * lambda_of(job.qp);
    const double before = distortion(job, coder_.picture);
    const double least = effort_of(job.preset).least_gain * before;
    if (use == AtomUse::fresh) {
        // Weights only approximate a rendered error, so the gain is measured.
        residual_ = coder_.picture;
        coder_.channels.add(view.detail, residual_);
        const double profit =
            before - distortion(job, residual_) - atom_price * static_cast<double>(view.detail.size());
        const double framing = view.restored ? 0 : kFramingBits * lambda_of(job.qp);
        if (profit < least / 2 + framing) view.detail.clear();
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
    coder_.start_detail(use, earlier);
}

void EnhancementEncoder::code_detail(const EnhancementJob& job, AtomUse use, const Field* earlier, RangeWriter& writer,
                                     EnhancementModels& models) {
    const EnhancementEffort& effort = effort_of(job.preset);
    const double lambda = lambda_of(job.qp);
    ViewEnhancement& view = coder_.view;
    view.detail.clear();
    view.echoed = earlier != nullptr;
    if (effort.mends) {
        coder_.start_detail(use, earlier);
        std::vector<const Field*> channels(coder_.channels.channels().begin(), coder_.channels.channels().end());
        for (std::size_t i = 0; i < channels.size() && weighted_; ++i) {
            multiply(*channels[i], root_weights_, weighted_channels_[i]);
            channels[i] = &weighted_channels_[i];
        }
        measure_residual(job, coder_.picture);
        pursuit_.start(coder_.channels.dictionary(), models.atoms, lambda);
        pursuit_.set_problem(channels, !weighted_, residual_, view.detail);
        pursuit_.run(effort.atoms);
    }
    if (!view.detail.empty()) drop_idle_stages(job, use, earlier);
    view.detailed = !view.detail.empty();
    coder_.code_detail(writer, models, use, earlier, job.format.max_value());
}

void EnhancementEncoder::enhance(const EnhancementJob& job, int slices, RangeWriter& writer, EnhancementModels& models,
                                 View<Sample> samples) {
    take_source(job);
    field_of_samples(job.format, samples, coder_.picture);
    coder_.mend_seams(job.qp, slices);
    coder_.view.restored = effort_of(job.preset).mends;
    if (coder_.view.restored) {
        coder_.restoration.start(coder_.picture, step_of(job.qp));
        coder_.view.edges = choose_network(job);
        const double to_beat =
            (1 - effort_of(job.preset).least_gain) * distortion(job, coder_.picture) - kFramingBits * lambda_of(job.qp);
        coder_.view.restored = distortion(job, coder_.restore()) < to_beat;
    }
    coder_.code_restoration(writer, models, job.qp, slices);
    code_detail(job, AtomUse::fresh, job.memory.count > 0 ? &job.memory.last : nullptr, writer, models);
    coder_.code_still(writer, models, job.memory);
    samples_of_field(job.format, coder_.picture, holes_.view(), samples);
}

void EnhancementEncoder::move(const EnhancementJob& job, RangeWriter& writer, EnhancementModels& models,
                              View<Sample> samples) {
    take_source(job);
    flow_.set_source(source_);
    ViewEnhancement& view = coder_.view;
    view.qp = job.qp;
    view.hard_edges = has_hard_edges(job.source, step_of(job.qp));
    view.steady = false;
    coder_.start_motion(job.memory);
    if (job.memory.count > 1) {
        constexpr double kSteadyShare = 0.8;  // of the error, since a flow that is only roughly right is dear to mend
        const double still_error = flow_.error_without_atoms(coder_.motion);
        view.steady = true;
        coder_.start_motion(job.memory);
        view.steady = flow_.error_without_atoms(coder_.motion) < kSteadyShare * still_error;
        if (!view.steady) coder_.start_motion(job.memory);
    }
    flow_.search(coder_.motion, models.atoms, lambda_of(job.qp), effort_of(job.preset).atoms, view.flow);
    coder_.code_motion(writer, models, job.memory);
    code_detail(job, AtomUse::predicted, job.memory.count > 1 ? &job.memory.older : nullptr, writer, models);
    coder_.code_still(writer, models, job.memory);
    samples_of_field(job.format, coder_.picture, holes_.view(), samples);
}

}  // namespace segdepth
