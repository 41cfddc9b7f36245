// SPDX-License-Identifier: LGPL-2.1-or-later
#include "network.h"

#include <cmath>

namespace segdepth::training {

Layer::Layer(int units, int inputs, float spread, std::mt19937& random)
    : weights(units, inputs + 1), mean(Matrix::Zero(units, inputs + 1)), square(mean) {
    for (float& weight : weights.reshaped()) weight = spread * (2 * uniform(random) - 1);
}

Matrix Layer::back(const Matrix& gradient, const Matrix& inputs) const {
    const Eigen::Index count = weights.cols() - 1;
    const Matrix all = weights.leftCols(count).transpose() * gradient;
    return all.array() * (inputs.topRows(count).array() > 0).cast<float>();
}

void Layer::descend(const Matrix& gradient, float learning_rate, float decay) {
    constexpr float kTiny = 1e-20F;  // keeps the averages of an idle unit from becoming denormal, which is slow
    mean = (0.9F * mean + 0.1F * gradient).array() + kTiny;
    square = (0.995F * square + 0.005F * gradient.cwiseAbs2()).array() + kTiny;
    weights.array() -= learning_rate * (mean.array() / (square.array().sqrt() + 1e-8F) + decay * weights.array());
}

Network::Network(int inputs, int first_units, int second_units, int outputs, int batch, std::mt19937& random)
    : first(first_units, inputs, 0.1F, random),
      second(second_units, first_units, 0.25F, random),
      last(outputs, second_units, 0.02F, random),
      inputs(Matrix::Ones(inputs + 1, batch)),
      hidden(Matrix::Ones(first_units + 1, batch)),
      deeper(Matrix::Ones(second_units + 1, batch)) {}

Matrix Network::forward() {
    hidden.topRows(first.weights.rows()) = (first.weights * inputs).cwiseMax(0);
    deeper.topRows(second.weights.rows()) = (second.weights * hidden).cwiseMax(0);
    return last.weights * deeper;
}

void Network::descend(const Matrix& gradient, float learning_rate, float decay) {
    const Matrix deeper_gradient = last.back(gradient, deeper);
    const Matrix hidden_gradient = second.back(deeper_gradient, hidden);
    first.descend(hidden_gradient * inputs.transpose(), learning_rate, decay);
    second.descend(deeper_gradient * hidden.transpose(), learning_rate, decay);
    last.descend(gradient * deeper.transpose(), learning_rate, decay);
}

std::vector<int> Network::table(float unit) const {
    std::vector<int> table;
    for (const Layer* layer : {&first, &second, &last}) {
        for (const float weight : layer->weights.reshaped())
            table.push_back(static_cast<int>(std::lround(weight * unit)));
    }
    return table;
}

}  // namespace segdepth::training
