// SPDX-License-Identifier: LGPL-2.1-or-later
// Least squares by Adam. Each picture counts by the share of its error that is removed, as a gain in decibels does.
#include <Eigen/Core>
#include <cmath>
#include <iostream>
#include <random>
#include <utility>

#include "base/field_math.h"
#include "encoder/regions/edge_sharpness.h"
#include "format/predict/restoration.h"
#include "format/regions/surfaces/quantiser.h"
#include "trainers.h"

namespace segdepth::training {
namespace {

using Matrix = Eigen::MatrixXf;
constexpr int kBatch = 256;

struct Example {
    std::array<float, kRestorationInputs> inputs;
    float wanted;
    float weight;
};

// One of the eight mirrorings, and near for far, neither of which changes what is right.
Field turned(DepthView picture, int turn) {
    const bool transposed = (turn & 4) != 0;
    Field out;
    out.resize(transposed ? picture.height : picture.width, transposed ? picture.width : picture.height);
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            const float value =
                picture((turn & 1) != 0 ? picture.width - 1 - x : x, (turn & 2) != 0 ? picture.height - 1 - y : y);
            (transposed ? out(y, x) : out(x, y)) = (turn & 8) != 0 ? 255 - value : value;
        }
    }
    return out;
}

// Pixels are drawn more often where their scale is large, as their errors matter more.
void add_examples(const Field& source, const Field& coded, double step, std::mt19937& random,
                  std::vector<Example>& examples) {
    constexpr float kShare = 0.03F;
    const auto error =
        static_cast<float>(squared_difference(source, coded) / (source.width() * source.height())) + 0.1F;
    Restoration restoration;
    restoration.start(coded, step);
    RestorationInputs inputs;
    for (int y = 0; y < coded.height(); ++y) {
        for (int left = 0; left + kRestorationGroup <= coded.width(); left += kRestorationGroup) {
            if (!restoration.gather(left, y, inputs)) continue;
            for (int lane = 0; lane < kRestorationGroup; ++lane) {
                const int x = left + lane;
                const float scale = inputs.scale[lane];
                const float chance = std::min(kShare * scale / std::sqrt(error), 1.0F);
                if (static_cast<float>(random() >> 8) >= chance * (1 << 24)) continue;
                const float residual = source(x, y) - coded(x, y);
                Example& example = examples.emplace_back();
                for (int i = 0; i < kRestorationInputs; ++i) example.inputs[i] = inputs.values[i][lane];
                example.wanted =
                    is_across_hard_edge(source, x, y, residual, static_cast<float>(step)) ? 0 : residual / scale;
                example.weight = scale * scale / error / chance * kShare;
            }
        }
    }
}

// A layer's weights, with its biases as the last column.
struct Layer {
    Layer(int units, int inputs, float spread, std::mt19937& random)
        : weights(units, inputs + 1), mean(Matrix::Zero(units, inputs + 1)), square(mean) {
        for (float& weight : weights.reshaped()) weight = spread * (static_cast<float>(random() >> 8) / (1 << 23) - 1);
    }

    void descend(const Matrix& gradient, float learning_rate) {
        mean = 0.9F * mean + 0.1F * gradient;
        square = 0.995F * square + 0.005F * gradient.cwiseAbs2();
        weights.array() -= learning_rate * mean.array() / (square.array().sqrt() + 1e-8F);
    }

    Matrix weights;
    Matrix mean;
    Matrix square;
};

void train_network(std::span<const Example> examples, std::mt19937& random, std::vector<int>& table) {
    constexpr float kLargestRate = 0.0015F;
    constexpr int kSteps = 150000;
    Layer first(kRestorationFirst, kRestorationInputs, 0.2F, random);
    Layer second(kRestorationSecond, kRestorationFirst, 0.3F, random);
    Layer last(1, kRestorationSecond - 1, 0.02F, random);  // it has no bias
    Matrix inputs = Matrix::Ones(kRestorationInputs + 1, kBatch);
    Matrix hidden = Matrix::Ones(kRestorationFirst + 1, kBatch);
    Matrix wanted(1, kBatch);
    Matrix weights(1, kBatch);
    double before = 0;
    double after = 0;
    for (int step = 1; step <= kSteps; ++step) {
        for (int i = 0; i < kBatch; ++i) {
            const Example& example = examples[random() % examples.size()];
            std::ranges::copy(example.inputs, inputs.col(i).data());
            wanted(i) = example.wanted;
            weights(i) = example.weight;
        }
        hidden.topRows(kRestorationFirst) = (first.weights * inputs).cwiseMax(0);
        const Matrix deeper = (second.weights * hidden).cwiseMax(0);
        const Matrix errors = last.weights * deeper - wanted;
        const Matrix out_gradient = errors.cwiseProduct(weights);
        const Matrix deeper_gradient = (deeper.array() > 0).select(last.weights.transpose() * out_gradient, 0);
        const Matrix hidden_gradient =
            (hidden.topRows(kRestorationFirst).array() > 0)
                .select(second.weights.leftCols(kRestorationFirst).transpose() * deeper_gradient, 0);
        const float progress = static_cast<float>(step) / static_cast<float>(kSteps);
        const float learning_rate = kLargestRate * std::min(100 * progress, 1 - progress);
        first.descend(hidden_gradient * inputs.transpose(), learning_rate);
        second.descend(deeper_gradient * hidden.transpose(), learning_rate);
        last.descend(out_gradient * deeper.transpose(), learning_rate);
        before += wanted.cwiseAbs2().cwiseProduct(weights).sum();
        after += errors.cwiseProduct(out_gradient).sum();
        if (step % (kSteps / 3) == 0)
            std::cerr << "error left: " << std::exchange(after, 0) / std::exchange(before, 0) << '\n';
    }

    for (const Layer* layer : {&first, &second, &last}) {
        for (const float weight : layer->weights.reshaped())
            table.push_back(static_cast<int>(std::lround(weight * kTrainedWeightUnit)));
    }
}

}  // namespace

std::vector<int> train_restoration(std::span<const Clip> clips) {
    constexpr int kCodings = 3;
    std::mt19937 random(1);  // NOLINT(cert-*): the same tables every time
    std::array<std::vector<Example>, kEdgeKinds> examples;
    int number = 0;
    for (int coding = 0; coding < kCodings; ++coding, ++number) {
        for (const Clip& clip : clips) {
            const DepthView source = clip[coding % clip.size()].view();
            const DepthPlane coded = code_as_regions(source, number);
            const double step = step_of(qp_for(number++));
            for (int i = 0; i < 2; ++i) {
                const auto turn = static_cast<int>(random() % 16);
                add_examples(turned(source, turn), turned(coded.view(), turn), step, random,
                             examples[static_cast<int>(edge_kind(source, step))]);
            }
        }
    }
    std::vector<int> table;
    for (const std::vector<Example>& own : examples) {
        if (own.empty()) throw std::runtime_error("the clips lack one kind of edge");
        std::cerr << own.size() << " examples\n";
        train_network(own, random, table);
    }
    return table;
}

}  // namespace segdepth::training
