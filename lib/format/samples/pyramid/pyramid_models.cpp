// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_models.h"

#include "format/samples/network/quad.h"
#include "format/samples/network/trained_weights.h"

namespace segdepth::samples {
namespace {

constexpr int kPasses = 6;
constexpr int kEfforts = 5;
constexpr int kUnrests = 7;
constexpr int kLeans = 5;
constexpr int kCoarseCorrections = kEfforts * kUnrests;
constexpr int kFineCorrections = kCoarseCorrections * kPasses * kLeans * 3;
constexpr int kCoarseSteps = 9 * 2;
constexpr int kFineSteps = kCoarseSteps * 9 * 5 * 3;

}  // namespace

PyramidModeller::PyramidModeller(PyramidModels& models, int version, ModelSize size) : models_(models) {
    models.fine.resize(kFineCorrections + kFineSteps);
    models.coarse.resize(kCoarseCorrections + kCoarseSteps);
    if (size == ModelSize::counters) return;
    const bool large = size == ModelSize::large;
    const NetworkShape& shape = large ? kLargePyramidShape : kSmallPyramidShape;
    if (!models.network || models.network->shape() != shape) {
        const TrainedWeights& weights = trained_weights(version);
        models.network.emplace(shape, large ? weights.large_pyramid : weights.small_pyramid);
    }
    network_ = &*models.network;
    least_for_network_ = large ? 256 : 2048;
}

void PyramidModeller::consider_step(const PyramidNode* here, const Pass& pass, const Prediction& prediction) {
    const int middle = (prediction.low + prediction.high) / 2;
    asks_network_ = network_ != nullptr;
    if (asks_network_) {
        run_network(here, pass, prediction, middle, (prediction.high - prediction.low) / 4, 0, true);
        return;
    }
    const auto votes = [&](int first, int end) {
        int sum = 0;
        for (int i = first; i < end; ++i) {
            const PyramidNode node = here[pass.neighbours[i]];
            sum += is_hole(node) ? 1 : value_of(node) > middle ? 2 : 0;
        }
        return sum;
    };
    const int height = (prediction.high - prediction.low) / pass.step;
    const int coarse = votes(0, Pass::kNearest) * 2 + (height < 8 ? 0 : 1);
    const int fine = ((coarse * 9 + votes(Pass::kEarlier, Pass::kAll) / 2) * 5 + votes(4, 5) +
                      votes(pass.diagonal() ? 7 : 5, pass.diagonal() ? 8 : 6)) *
                         3 +
                     std::min(pass.index, 2);
    coarse_ = &models_.coarse[kCoarseCorrections + coarse];
    fine_ = &models_.fine[kFineCorrections + fine];
}

void PyramidModeller::consider_correction(const PyramidNode* here, const Pass& pass, const Prediction& prediction,
                                          int centre, int unit, int lean) {
    int effort = 0;
#pragma GCC unroll 8
    for (int i = 0; i < Pass::kEarlier; ++i) effort += effort_of(here[pass.neighbours[i]]);
    const int quarters = 4 * prediction.unrest;
    int unrest = 0;
#pragma GCC unroll 8
    for (int i = 0; i < kUnrests - 2; ++i) unrest += quarters > unit << i ? 1 : 0;
    if (prediction.step) unrest = kUnrests - 1;
    const int coarse = std::min(static_cast<int>(std::bit_width(effort + 0U)), kEfforts - 1) * kUnrests + unrest;
    const int leaning = std::clamp(kLeans * (2 * lean + unit) / (2 * unit), 0, kLeans - 1);
    const int kind = unit != pass.step ? 1 : prediction.temporal ? 2 : 0;
    coarse_ = &models_.coarse[coarse];
    fine_ =
        &models_.fine[((kind * kPasses + std::min(pass.index, kPasses - 1)) * kLeans + leaning) * kCoarseCorrections +
                      coarse];
    asks_network_ = false;  // so that probability() gives the counter's
    asks_network_ = network_ != nullptr && probability(question::kDiffers) >= least_for_network_;
    if (asks_network_) run_network(here, pass, prediction, centre, unit, lean, false);
}

void PyramidModeller::run_network(const PyramidNode* here, const Pass& pass, const Prediction& prediction, int centre,
                                  int unit, int lean, bool choosing_side) {
    float* inputs = network_->inputs();
    const auto put = [&](Quad quad) {
        store_quad(quad, inputs);
        inputs += 4;
    };
    const float scale = 1 / number(std::max(unit, 1));
    Quad holes{};
    Quad outer_efforts{};
    for (int first = 0; first < Pass::kAll; first += 4) {
        Quad values{};
        Quad efforts{};
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i) {
            const PyramidNode node = here[pass.neighbours[first + i]];
            values[i] = is_hole(node) ? 0 : number(value_of(node) - centre);
            efforts[i] = number(effort_of(node));
            if (first == 0) holes[i] = number(is_hole(node));
        }
        put(compress(values * scale, 1.5F, 3));
        if (first < Pass::kEarlier) {
            put(efforts * 0.5F);
        } else {
            outer_efforts += efforts;
        }
    }
    put(holes);
    const float height = prediction.step ? number(prediction.high - prediction.low) / number(pass.step) : 0;
    put(compress(Quad{number(lean) * scale * 4, number(prediction.unrest) * scale, height / 8, sum(outer_efforts) / 2},
                 2, 3));
    put(Quad{number(pass.index == 0), number(pass.diagonal()), number(std::min(pass.index, 10)) / 4,
             number(prediction.temporal)});
    const float odds =
        choosing_side ? 0 : bit_cost(true, (*fine_)[question::kDiffers].probability((*coarse_)[question::kDiffers]));
    put(Quad{1, number(choosing_side), number(!choosing_side && unit != pass.step), odds / 4});
    network_->forward();
}

}  // namespace segdepth::samples
