// SPDX-License-Identifier: LGPL-2.1-or-later
// A network of two rectified layers and a linear one, which learns by Adam. A batch has a column for each example.
#pragma once

#include <Eigen/Core>
#include <random>
#include <vector>

namespace segdepth::training {

using Matrix = Eigen::MatrixXf;

inline float uniform(std::mt19937& random) { return static_cast<float>(random() >> 8) / (1 << 24); }

// A layer's weights, with its biases as the last column.
struct Layer {
    Layer(int units, int inputs, float spread, std::mt19937& random);

    // The gradient for its inputs, which are rectified units.
    [[nodiscard]] Matrix back(const Matrix& gradient, const Matrix& inputs) const;
    void descend(const Matrix& gradient, float learning_rate, float decay);

    Matrix weights;
    Matrix mean;
    Matrix square;
};

struct Network {
    Network(int inputs, int first_units, int second_units, int outputs, int batch, std::mt19937& random);

    // Of `inputs`, whose last row must stay 1.
    Matrix forward();
    // `gradient` is that of the outputs which forward() last gave.
    void descend(const Matrix& gradient, float learning_rate, float decay);
    // Each layer's weights by input and then its biases, times `unit`.
    [[nodiscard]] std::vector<int> table(float unit) const;

    Layer first;
    Layer second;
    Layer last;
    Matrix inputs;
    Matrix hidden;
    Matrix deeper;
};

// The share of the largest learning rate: it rises quickly, and then falls to nothing.
inline float schedule(int step, int steps) {
    const float progress = static_cast<float>(step) / static_cast<float>(steps);
    return std::min(50 * progress, 1 - progress);
}

}  // namespace segdepth::training
