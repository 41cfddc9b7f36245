// SPDX-License-Identifier: LGPL-2.1-or-later
// Least squares by Adam. Each picture counts by the share of its error that is removed, as a gain in decibels does.
#include <Eigen/Dense>
#include <cmath>
#include <iostream>
#include <random>
#include <utility>

#include "base/field_math.h"
#include "encoder/regions/edge_sharpness.h"
#include "format/predict/restoration.h"
#include "format/regions/surfaces/quantiser.h"
#include "network.h"
#include "trainers.h"

namespace segdepth::training {
namespace {

constexpr int kBatch = 128;

struct Example {
    Eigen::Vector<float, kRestorationInputs> inputs;
    Eigen::Vector<float, kCellPixels> wanted;
    float weight;
};

// Cells are drawn more often where the picture bends much, as their errors matter more.
void add_examples(DepthView source_samples, DepthView coded_samples, double step, std::mt19937& random,
                  std::vector<Example>& examples) {
    constexpr float kShare = 0.35F;
    constexpr int kLeastGrade = 2;
    ThreadPool pool(1);
    Field source;
    Draft coded;
    to_field(source_samples, source);
    coded.assign(coded_samples, pool);
    const auto error =
        static_cast<float>(squared_difference(source, coded.pixels) / (source.width() * source.height())) + 0.1F;
    Restoration restoration;
    restoration.start(coded, step);
    for (int row = 0; row < source.height() / kCell; ++row) {
        for (int column = 0; column < source.width() / kCell; ++column) {
            const int grade = restoration.grade(column, row);
            const float chance = std::min(kShare * restoration.least_bend(grade) / std::sqrt(error), 1.0F);
            if (grade < kLeastGrade || uniform(random) >= chance) continue;
            const RestorationQuestion question = restoration.question(column, row);
            Example& example = examples.emplace_back();
            for (int i = 0; i < kRestorationInputs; ++i)
                example.inputs[i] = static_cast<float>(question.inputs[i]) / (1 << kInputBits);
            for (int i = 0; i < kCellPixels; ++i) {
                const int x = column * kCell + question.place_of(i) % kCell;
                const int y = row * kCell + question.place_of(i) / kCell;
                const float residual = source(x, y) - coded.pixels(x, y);
                example.wanted[i] = is_across_hard_edge(source, x, y, residual, static_cast<float>(step))
                                        ? 0
                                        : residual / question.scale;
            }
            example.weight = question.scale * question.scale / error / chance;
        }
    }
}

// Neighbouring pixels are much alike, which slows learning. Makes the inputs nearly independent, and gives the matrix
// that did so, with the offsets as its last column.
Matrix whiten(std::span<Example> examples, std::mt19937& random) {
    constexpr int kSample = 40000;
    constexpr float kLeastVariance = 0.03F;  // which keeps the first layer's weights small
    Matrix sample(kRestorationInputs, kSample);
    for (int i = 0; i < kSample; ++i) sample.col(i) = examples[random() % examples.size()].inputs;
    const Eigen::VectorXf mean = sample.rowwise().mean();
    sample.colwise() -= mean;
    const Matrix covariance = sample * sample.transpose() / kSample +
                              kLeastVariance * Matrix::Identity(kRestorationInputs, kRestorationInputs);
    const Matrix scaling = Eigen::SelfAdjointEigenSolver<Matrix>(covariance).operatorInverseSqrt();
    for (Example& example : examples) example.inputs = scaling * (example.inputs - mean);
    Matrix whole = Matrix::Identity(kRestorationInputs + 1, kRestorationInputs + 1);
    whole.topRows(kRestorationInputs) << scaling, -scaling * mean;
    return whole;
}

void train_network(std::span<Example> examples, std::mt19937& random, std::vector<int>& table) {
    constexpr float kLargestRate = 0.002F;
    constexpr float kDecay = 0.01F;
    constexpr int kSteps = 180000;
    const Matrix whitening = whiten(examples, random);
    Network network(kRestorationInputs, kRestorationFirst, kRestorationSecond, kCellPixels, kBatch, random);
    Matrix wanted(kCellPixels, kBatch);
    Eigen::VectorXf weights(kBatch);
    double before = 0;
    double after = 0;
    for (int step = 1; step <= kSteps; ++step) {
        for (int i = 0; i < kBatch; ++i) {
            const Example& example = examples[random() % examples.size()];
            network.inputs.col(i).head(kRestorationInputs) = example.inputs;
            wanted.col(i) = example.wanted;
            weights(i) = example.weight;
        }
        const Matrix errors = network.forward() - wanted;
        const Matrix gradient = errors * weights.asDiagonal();
        network.descend(gradient, kLargestRate * schedule(step, kSteps), kDecay);
        before += (wanted.cwiseAbs2() * weights).sum();
        after += errors.cwiseProduct(gradient).sum();
        if (step % (kSteps / 3) == 0)
            std::cerr << "error left: " << std::exchange(after, 0) / std::exchange(before, 0) << '\n';
    }

    network.first.weights *= whitening;
    const std::vector<int> own = network.table(1 << kWeightBits);
    table.insert(table.end(), own.begin(), own.end());
}

}  // namespace

std::vector<int> train_restoration(std::span<const Clip> clips) {
    constexpr int kCodings = 3;
    constexpr int kCrops = 6;  // each lays the cells elsewhere
    std::mt19937 random(1);    // NOLINT(cert-*): the same tables every time
    std::array<std::vector<Example>, kEdgeKinds> examples;
    int number = 0;
    for (int coding = 0; coding < kCodings; ++coding, ++number) {
        for (const Clip& clip : clips) {
            const DepthView source = clip[coding % clip.size()].view();
            const DepthPlane coded = code_as_regions(source, number);
            const double step = step_of(qp_for(number++));
            std::vector<Example>& own = examples[static_cast<int>(edge_kind(source, step))];
            for (int i = 0; i < kCrops; ++i) {
                const auto crop = [&](DepthView picture) {
                    const int place = (number + 7 * i) % kCellPixels;
                    return DepthView{&picture(place % kCell, place / kCell), picture.width - kCell,
                                     picture.height - kCell, picture.stride};
                };
                add_examples(crop(source), crop(coded.view()), step, random, own);
            }
        }
    }
    std::vector<int> table;
    for (std::vector<Example>& own : examples) {
        if (own.empty()) throw std::runtime_error("the clips lack one kind of edge");
        std::cerr << own.size() << " examples\n";
        train_network(own, random, table);
    }
    return table;
}

}  // namespace segdepth::training
