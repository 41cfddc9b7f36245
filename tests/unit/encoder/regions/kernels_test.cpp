// SPDX-License-Identifier: LGPL-2.1-or-later
// The region coder's kernels against plain loops, under every instruction set. The data are small multiples of a power
// of two, so that every sum is exact; that the order of rounding agrees too is checked on whole streams.
#include <vector>

#include "encoder/regions/block_kernel.h"
#include "encoder/regions/moment_kernel.h"
#include "format/regions/relief/window_kernel.h"
#include "format/regions/surfaces/paint_kernel.h"
#include "support/synthetic.h"
#include "support/targets.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

constexpr int kStride = 64;

std::vector<float> quarters(Random& random, int count) {
    std::vector<float> values(count);
    for (float& value : values) value = static_cast<float>(random.between(-12, 12)) / 4;
    return values;
}

TEST_LOOP(blocks_are_compared, 10) {
    Random random(iteration);
    const DepthPlane a = noise_depth(random, 20, 16, 12);
    const DepthPlane b = noise_depth(random, 17, 16, 12);
    const int limit = random.between(1, kMaxBlockDifference);
    BlockSums plain{};
    for (int i = 0; i < 256; ++i) {
        const int difference = std::clamp(a(i % 16, i / 16) - b(i % 16, i / 16), -limit, limit);
        plain = {plain.differences + difference, plain.squares + difference * difference};
    }
    on_every_target([&] {
        const BlockSums sums = compare_block(a.data(), 20, b.data(), 17, 16, limit);
        REQUIRE(sums.differences == plain.differences && sums.squares == plain.squares);
    });
}

TEST_LOOP(runs_are_summed, 40) {
    Random random(iteration);
    const int count = iteration + 1;
    const std::vector<float> data = quarters(random, count);
    const std::vector<float> weights = quarters(random, count);
    const bool weighted = random.chance(0.5);
    RunSums plain{};
    std::array<double, 5> powers{};
    for (int i = 0; i < count; ++i) {
        const double value = weighted ? data[i] * weights[i] : data[i];
        plain = {plain.values + value, plain.by_index + value * i, plain.by_square + value * i * i,
                 plain.energy + value * data[i]};
        double term = weights[i];
        for (int power = 0; power < 5; ++power, term *= i - 9) powers[power] += term;
    }
    on_every_target([&] {
        const RunSums sums = sum_run(data.data(), weighted ? weights.data() : nullptr, count);
        REQUIRE(sums.values == plain.values && sums.by_index == plain.by_index);
        REQUIRE(sums.by_square == plain.by_square && sums.energy == plain.energy);
        REQUIRE(sum_weights(weights.data(), -9, count) == powers);
    });
}

TEST_LOOP(rows_are_painted, 40) {
    Random random(iteration);
    const int count = iteration + 1;
    const DepthPlane prediction = noise_depth(random, count, 1, 8);
    on_every_target([&] {
        std::vector<float> row(kStride);
        std::vector<Sample> samples(count);
        paint_parabola(row.data(), count, -60, 1.5F, 0.125F);
        add_samples(row.data(), prediction.data(), count);
        add_samples(row.data(), prediction.data(), count);
        subtract_samples(row.data(), prediction.data(), count);
        round_to_samples(row.data(), count, 255, samples.data());
        for (int x = 0; x < count; ++x) {
            const double value = -60 + x * (1.5 + x * 0.125) + prediction(x, 0);
            REQUIRE(row[x] == value && samples[x] == static_cast<int>(std::clamp(value, 0.0, 255.0) + 0.5));
        }
    });
}

TEST_LOOP(windows_are_added_and_summed, 40) {
    Random random(iteration);
    const int width = iteration + 1;
    const int height = random.between(1, 9);
    const std::vector<float> plane = quarters(random, kStride * height);
    const std::vector<float> mask = quarters(random, kStride * height);
    const std::vector<float> rows = quarters(random, height);
    std::vector<float> columns = quarters(random, width);
    columns.resize(kStride);
    const Window window{width, height, kStride, columns.data(), rows.data()};
    on_every_target([&] {
        std::vector<float> added = plane;
        std::vector<float> masked = plane;
        std::vector<float> patched = plane;
        std::vector<float> sums(kStride);
        add_outer(added.data(), window, 2);
        add_outer_masked(masked.data(), mask.data(), window, 2);
        add_patch(patched.data(), kStride, mask.data(), 16, height, 2);
        sum_rows(plane.data(), window, sums.data());
        float total = 0;
        for (int x = 0; x < width; ++x) {
            float column = 0;
            for (int y = 0, at = x; y < height; ++y, at += kStride) {
                REQUIRE(added[at] == plane[at] + 2 * rows[y] * columns[x]);
                REQUIRE(masked[at] == plane[at] + 2 * rows[y] * columns[x] * mask[at]);
                REQUIRE(patched[at] == plane[at] + (x < 16 ? 2 * mask[y * 16 + x] : 0));
                column += plane[at] * rows[y];
            }
            REQUIRE(sums[x] == column);
            total += column * columns[x];
        }
        REQUIRE(sum_outer(plane.data(), window) == total);
    });
}

TEST_LOOP(rows_are_scanned, 40) {
    Random random(iteration);
    const int count = iteration + 1;
    const std::vector<float> errors = quarters(random, count);
    const std::vector<float> corrections = quarters(random, count);
    const std::vector<float> weights = quarters(random, count);
    std::vector<std::int32_t> labels(std::size_t{2} * count);
    for (std::int32_t& label : labels) label = random.between(0, 2);
    const std::array<std::int32_t, 2> rows{3, 5};
    int first = count;
    float change = 0;
    std::int64_t equal = 0;
    for (int i = count - 1; i >= 0; --i) {
        if (errors[i] * errors[i] * weights[i] > 12) first = i;
        change += weights[i] * ((errors[i] - corrections[i]) * (errors[i] - corrections[i]) - errors[i] * errors[i]);
        equal += labels[i] * ((labels[i] == 2 ? rows[0] : 0) + (labels[count + i] == 2 ? rows[1] : 0));
    }
    on_every_target([&] {
        REQUIRE(first_square_above(errors.data(), weights.data(), count, 12) == first);
        REQUIRE(squared_error_change(errors.data(), corrections.data(), weights.data(), count) == change);
        REQUIRE(sum_where_equal(labels.data(), count, 2, count, 2, labels.data(), rows.data()) == equal);
    });
}

}  // namespace
}  // namespace segdepth::test
