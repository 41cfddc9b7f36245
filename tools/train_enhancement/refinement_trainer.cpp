// SPDX-License-Identifier: LGPL-2.1-or-later
// Trains the refinement's levels from coarse to fine, each on what those before it leave.
#include <algorithm>
#include <bit>
#include <cmath>
#include <iostream>
#include <memory>
#include <stdexcept>

#include "base/field_math.h"
#include "encoder/regions/edge_sharpness.h"
#include "format/refinement/refinement_filter.h"
#include "format/regions/surfaces/quantiser.h"
#include "network.h"
#include "trainers.h"

namespace segdepth::training {
namespace {

struct PixelExample {
    Eigen::Vector<float, kRefinementInputs> inputs;
    float wanted;
    float weight;
    int picture;
};

// Near for far changes nothing of what is right. Nor does mirroring, which the inputs do not see.
void take_picture(DepthView picture, bool negated, Field& out) {
    to_field(picture, out);
    if (negated) mix(out, -1, out, 0, out);
}

// What `level` should make of the picture.
Field wanted_at(int level, const CodedExample& example, const Refinement& refinement, bool negated) {
    Field source;
    Field coded;
    take_picture(example.source.view(), negated, source);
    // Only the finest level can move a hard edge without blurring it.
    if (refinement.hard_edges && level > 0) {
        Field residual;
        take_picture(example.coded.view(), negated, coded);
        mix(source, 1, coded, -1, residual);
        discount_hard_edges(source, step_of(example.qp), residual);
        mix(coded, 1, residual, 1, source);
    }
    for (int i = 0; i < level; ++i) {
        halve(source, coded);
        std::swap(source, coded);
    }
    return source;
}

// Each picture counts by the share of its error that is removed, as a gain in decibels does. Pixels are drawn more
// often where their scale is large, as their errors matter more.
void add_examples(const RefinementFilter& filter, const Field& wanted, int level, int picture, std::mt19937& random,
                  std::vector<PixelExample>& examples) {
    const float share = 0.06F * static_cast<float>(1 << level);
    const Field& current = filter.current();
    const auto error =
        static_cast<float>(squared_difference(wanted, current) / (wanted.width() * wanted.height())) + 0.1F;
    RefinementInputs inputs;
    for (int y = 0; y < current.height(); ++y) {
        for (int left = 0; left + kRefinementGroup <= current.width(); left += kRefinementGroup) {
            if (!filter.gather(left, y, inputs)) continue;
            for (int lane = 0; lane < kRefinementGroup; ++lane) {
                const float scale = inputs.scale[lane];
                const float chance = std::min(share * scale / std::sqrt(error), 1.0F);
                if (uniform(random) >= chance) continue;
                PixelExample example{{},
                                     (wanted(left + lane, y) - current(left + lane, y)) / scale,
                                     scale * scale / error / chance * share,
                                     picture};
                for (int i = 0; i < kRefinementInputs; ++i) example.inputs[i] = inputs.values[i][lane];
                examples.push_back(example);
            }
        }
    }
}

std::vector<PixelExample> examples_for(std::span<const CodedExample> pictures, bool hard_edges, int level,
                                       RefinementFilter& filter, std::mt19937& random) {
    std::vector<PixelExample> examples;
    int number = 0;
    for (const CodedExample& picture : pictures) {
        if (has_hard_edges(picture.source.view(), step_of(picture.qp)) != hard_edges) continue;
        const Refinement refinement{picture.qp, hard_edges};
        for (const bool negated : {false, true}) {
            take_picture(picture.coded.view(), negated, filter.depth());
            filter.start(refinement, picture.colour);
            for (int coarser = kRefinementLevels - 1; coarser > level; --coarser) {
                filter.descend();
                filter.offer();
                filter.accept({1});
            }
            filter.descend();
            add_examples(filter, wanted_at(level, picture, refinement, negated), level, number, random, examples);
        }
        ++number;
    }
    if (examples.empty()) throw std::runtime_error("the clips lack one kind of edge");
    return examples;
}

// The mean of the pictures' mixes, and their deviation at right angles to it.
Matrix usual_mixes(const Matrix& mixes) {
    const Eigen::Vector2f mean = mixes.rowwise().mean();
    const Eigen::Vector2f across = Eigen::Vector2f(-mean.y(), mean.x()).normalized();
    const float deviation = std::sqrt((across.transpose() * mixes).cwiseAbs2().mean());
    return (Matrix(2, 2) << mean.transpose(), deviation * across.transpose()).finished();
}

// Each picture learns its own mix of the two outputs, as an encoder will choose one. The training is short and its
// inputs are not whitened, since a closer fit to generated pictures is a worse one to real ones.
std::vector<int> train_network(std::span<const PixelExample> examples, std::mt19937& random) {
    constexpr int kBatch = 256;
    constexpr int kSteps = 20000;
    constexpr float kLargestRate = 0.004F;
    constexpr float kDecay = 0.02F;
    Network network(kRefinementInputs, kRefinementFirst, kRefinementSecond, kRefinementOutputs, kBatch, random);
    Layer mixes(kRefinementOutputs, examples.back().picture, 0.5F, random);  // a column for each picture
    mixes.weights.row(0).setOnes();
    std::array<const PixelExample*, kBatch> batch{};
    double before = 0;
    double after = 0;
    for (int step = 1; step <= kSteps; ++step) {
        for (int i = 0; i < kBatch; ++i) {
            batch[i] = &examples[random() % examples.size()];
            network.inputs.col(i).head(kRefinementInputs) = batch[i]->inputs;
        }
        const Matrix outputs = network.forward();
        Matrix gradient(kRefinementOutputs, kBatch);
        Matrix mix_gradient = Matrix::Zero(kRefinementOutputs, mixes.weights.cols());
        for (int i = 0; i < kBatch; ++i) {
            const auto& [inputs, wanted, weight, picture] = *batch[i];
            const float error = outputs.col(i).dot(mixes.weights.col(picture)) - wanted;
            gradient.col(i) = mixes.weights.col(picture) * (error * weight);
            mix_gradient.col(picture) += outputs.col(i) * (error * weight);
            before += wanted * wanted * weight;
            after += error * error * weight;
        }
        network.descend(gradient, kLargestRate * schedule(step, kSteps), kDecay);
        mixes.descend(mix_gradient, kLargestRate * schedule(step, kSteps), 0);
    }
    std::cerr << examples.size() << " examples; error left: " << after / before << '\n';
    network.last.weights = usual_mixes(mixes.weights) * network.last.weights;
    return network.table(kRefinementWeightUnit);
}

// Real colour shows much that is not in the depth: reflections, shadows and print. Another picture's stands in for it.
void add_distractions(std::span<CodedExample> pictures, std::mt19937& random) {
    constexpr float kStrongest = 0.8F;
    std::vector<ColourPicture> plain;
    for (const CodedExample& picture : pictures) plain.push_back(picture.colour);
    for (CodedExample& picture : pictures) {
        const ColourPicture& other = plain[random() % plain.size()];
        const float strength = kStrongest * uniform(random);
        for (std::size_t i = 0; i < other.planes.size(); ++i) {
            Plane<std::uint8_t>& plane = picture.colour.planes[i];
            const std::size_t area = other.planes[i].area();
            for (std::size_t at = 0; at < std::min(plane.area(), area); ++at) {
                const auto change = std::lround(strength * static_cast<float>(other.planes[i][area - 1 - at] - 128));
                plane[at] = static_cast<std::uint8_t>(std::clamp(plane[at] + change, 0L, 255L));
            }
        }
    }
}

}  // namespace

std::vector<int> train_refinement(std::vector<CodedExample> pictures) {
    constexpr std::size_t kWeights = sizeof(RefinementWeights) / sizeof(float);
    std::mt19937 random(1);  // NOLINT(cert-*): the same tables every time
    add_distractions(pictures, random);
    ThreadPool pool(1);
    const auto networks = std::make_unique<RefinementNetworks>();
    RefinementFilter filter(pool, *networks);
    std::vector<int> table(sizeof(RefinementNetworks) / sizeof(float));
    for (const int kind : {0, 1}) {
        for (int level = kRefinementLevels - 1; level >= 0; --level) {
            const std::vector<int> own =
                train_network(examples_for(pictures, kind == 1, level, filter, random), random);
            std::ranges::copy(own, &table[(kind * kRefinementLevels + level) * kWeights]);
            std::array<float, kWeights> weights{};
            for (std::size_t i = 0; i < kWeights; ++i) weights[i] = static_cast<float>(own[i]) / kRefinementWeightUnit;
            (*networks)[kind][level] = std::bit_cast<RefinementWeights>(weights);
        }
    }
    return table;
}

}  // namespace segdepth::training
