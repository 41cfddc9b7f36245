// SPDX-License-Identifier: LGPL-2.1-or-later
// Every instruction set that this processor has must give the results of the plain kernels, bit for bit.
#include <algorithm>
#include <vector>

#include "format/samples/network/network_kernels.h"
#include "format/samples/padded_plane.h"
#include "format/samples/pyramid/pyramid_kernels.h"
#include "format/samples/row_kernels.h"
#include "support/kernels.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using namespace samples;  // NOLINT(*-using-namespace)

// Mostly flat or gently sloped, so that every branch of a context is reached, with some jumps across the whole range.
template <class T, class Make>
PaddedPlane<T> patchy_plane(Random& random, int width, Make make) {
    PaddedPlane<T> plane(width, 1);
    const int slope = random.between(-3, 3) * random.between(0, 1);
    const double roughness = random.uniform(0, 0.3);
    for (int y = -PaddedPlane<T>::kRows; y <= PaddedPlane<T>::kRows; ++y) {
        for (int x = -PaddedPlane<T>::kColumns; x < width + PaddedPlane<T>::kColumns; ++x) {
            const int level = 32768 + slope * x + (random.chance(roughness) ? random.between(-3, 3) : 0);
            plane.row(y)[x] = make(random.chance(0.01) ? random.between(0, 65535) : level);
        }
    }
    return plane;
}

TEST_LOOP(row_kernels_match_their_plain_twins, 30) {
    Random random(iteration);
    const int width = random.between(1, 150);
    const auto sample = [](int value) { return static_cast<Sample>(value); };
    const auto mark = [](int value) { return static_cast<std::uint8_t>(value > 32768 ? 1 : 0); };
    const auto now = patchy_plane<Sample>(random, width, sample);
    const auto old = patchy_plane<Sample>(random, width, sample);
    const auto marks = patchy_plane<std::uint8_t>(random, width, mark);
    const bool temporal = iteration % 2 == 0;
    const auto run = [&](const RowKernels& kernels) {
        std::vector<int> results;
        std::vector<std::uint8_t> bytes(width + 32);
        std::vector<Sample> words(width + 32);
        std::vector<std::int16_t> signs(width + 32);
        const auto keep = [&](const auto& row) { results.insert(results.end(), row.begin(), row.begin() + width); };
        results.push_back(kernels.mark_equal(now.row(0), width, 32769, bytes.data()) ? 1 : 0);
        keep(bytes);
        kernels.fill(words.data(), width, 40000);
        kernels.copy_marked(now.row(0), marks.row(0), width, words.data());
        keep(words);
        kernels.compare(old.row(0), old.row(-1), width, signs.data());
        keep(signs);
        REQUIRE(bytes[width] == 0 && words[width] == 0 && signs[width] == 0);
        kernels.mark_outlines(marks.row(-1), temporal ? marks.row(1) : nullptr, width, bytes.data());
        keep(bytes);
        const RankRows rows{now.row(0), now.stride(), width};
        kernels.mark_relief(rows, temporal ? old.row(0) : nullptr, iteration % 3, bytes.data());
        keep(bytes);
        kernels.describe_above(rows, temporal ? signs.data() : nullptr, words.data(), bytes.data());
        keep(words);
        keep(bytes);
        return results;
    };
    require_plain_results(row_kernels, kPlainRowKernels, run);
}

TEST_LOOP(pyramid_kernel_matches_its_plain_twin, 30) {
    Random random(iteration);
    const int width = random.between(1, 150);
    const auto node = [&](int value) {
        return random.chance(iteration % 5 == 0 ? 0.4 : 0.02)
                   ? kHole
                   : make_node(value << kFraction, random.chance(0.05) ? 1 : 0);
    };
    const int to_odd = width + 16;
    const auto now = patchy_plane<PyramidNode>(random, 2 * to_odd, node);
    const auto old = patchy_plane<PyramidNode>(random, 2 * to_odd, node);
    const Pass pass(iteration % 2, random.between(16, 60), iteration / 2 % 2, {now.stride(), to_odd});
    const auto run = [&](const PyramidKernels& kernels) {
        auto nodes = now;
        PyramidNode* const row = nodes.row(0) + pass.parity * to_odd;
        const PyramidNode* const before = iteration % 3 == 0 ? nullptr : old.row(0) + pass.parity * to_odd;
        RowOutlook outlook(width);
        kernels.interpolate({row, before, width, 12, 32790 << kFraction, 32768}, pass, outlook);
        std::vector<std::int32_t> values;
        for (int i = 0; i < width; ++i) {
            const Prediction prediction = outlook.prediction(i, row[i]);
            if (outlook.is_lonely(i)) values.push_back(-1);
            if (!outlook.is_lonely(i)) values.insert(values.end(), {row[i], prediction.unrest, prediction.temporal});
            if (prediction.step) values.insert(values.end(), {prediction.low, prediction.high});
            values.push_back(outlook.busy[i]);
        }
        std::vector<Sample> samples(width + 1);
        kernels.to_samples(now.row(0), old.row(0), width, iteration % 2 - 1, samples.data());
        values.insert(values.end(), samples.begin(), samples.end());
        return values;
    };
    require_plain_results(pyramid_kernels, kPlainPyramidKernels, run);
}

TEST_LOOP(network_kernels_match_their_plain_twins, 6) {
    const int inputs = 2 + 14 * iteration;
    const int units = kUnitGroup * (1 + iteration % 2);
    const auto run = [&](const NetworkKernels& kernels) {
        Random random(iteration);
        const auto floats = [&](int count, double least, double most) {
            std::vector<float> values(count);
            for (float& value : values) value = static_cast<float>(random.uniform(least, most));
            return values;
        };
        std::vector<float> weights = floats(inputs * units, -16, 16);
        std::vector<float> mean_squares = floats(inputs * units, 0.001, 2);
        std::vector<float> gradients = floats(kBatch * units, -1, 1);
        const std::vector<float> in = floats(kBatch * inputs, -3, 3);
        std::vector<float> out(units);
        kernels.multiply(weights.data(), in.data(), inputs, units, 0, out.data());
        kernels.backward_output(weights.data(), out.data(), units, 0.3F, 0.001F, gradients.data());
        kernels.update_weights({weights.data(), mean_squares.data(), inputs, units}, in.data(), gradients.data(), 0.1F);
        out.push_back(kernels.dot(weights.data(), gradients.data(), units));
        return std::vector{weights, mean_squares, gradients, out};
    };
    require_plain_results(network_kernels, kPlainNetworkKernels, run);
}

}  // namespace
}  // namespace segdepth::test
