// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_models.h"

#include "format/samples/network/quad.h"
#include "format/samples/network/trained_weights.h"

namespace segdepth::samples {

PyramidModeller::PyramidModeller(PyramidModels& models, int version, ModelSize size) : models_(models) {
    if (models.fine.empty()) {
        models.fine.assign(std::size_t{pyramid_question::kCount} * pyramid_context::kFine, Counter());
        models.coarse.resize(std::size_t{pyramid_question::kCount} * pyramid_context::kCoarse);
    }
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
#pragma GCC unroll 8
        for (int i = first; i < end; ++i) {
            const PyramidNode node = here[pass.neighbours[i]];
            const int hole = node & kHole;
            sum += hole + 2 * (static_cast<int>(value_of(node) > middle) & ~hole);
        }
        return sum;
    };
    const int coarse = votes(0, Pass::kNearest) * 2 + (prediction.high - prediction.low < 8 * pass.step ? 0 : 1);
    const int fine = ((coarse * 9 + votes(Pass::kEarlier, Pass::kAll) / 2) * 5 + votes(4, 5) +
                      votes(pass.diagonal() ? 7 : 5, pass.diagonal() ? 8 : 6)) *
                         3 +
                     std::min(pass.index, 2);
    coarse_ = &models_.coarse[coarse];
    fine_ = &models_.fine[fine];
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
    const float odds = choosing_side ? 0 : bit_cost(true, counted(question::kDiffers));
    put(Quad{1, number(choosing_side), number(!choosing_side && unit != pass.step), odds / 4});
    network_->forward();
}

}  // namespace segdepth::samples
