// SPDX-License-Identifier: LGPL-2.1-or-later
// The region coder's kernels against their plain twins. The data are arbitrary floats, so the order of rounding counts.
#include "support/kernels.h"

#include <tuple>
#include <vector>

#include "encoder/regions/block_kernels.h"
#include "encoder/regions/moment_kernels.h"
#include "encoder/regions/ramp_kernels.h"
#include "format/regions/contours/run_kernels.h"
#include "format/regions/relief/window_kernels.h"
#include "format/regions/surfaces/paint_kernels.h"
#include "support/synthetic.h"

namespace segdepth::test {
namespace {

constexpr int kStride = 64;

std::vector<float> floats(Random& random, int count) {
    std::vector<float> values(count);
    for (float& value : values) value = static_cast<float>(random.uniform(-3, 3));
    return values;
}

TEST_LOOP(blocks_are_compared, 10) {
    Random random(iteration);
    const DepthPlane a = noise_depth(random, 20, 16, 12);
    const DepthPlane b = noise_depth(random, 17, 16, 12);
    const int limit = random.between(1, kMaxBlockDifference);
    require_plain_results(block_kernels, kPlainBlockKernels, [&](const BlockKernels& kernels) {
        const BlockSums sums = kernels.compare_block(a.data(), 20, b.data(), 17, 16, limit);
        return std::pair(sums.differences, sums.squares);
    });
}

TEST_LOOP(rows_are_compared, 4) {
    Random random(iteration);
    const int count = iteration < 2 ? 65536 : random.between(1, 99);
    const DepthPlane a = iteration == 0 ? DepthPlane(count, 1, 255) : noise_depth(random, count, 1, 16);
    const DepthPlane b = iteration == 0 ? DepthPlane(count, 1, 0) : noise_depth(random, count, 1, 16);
    require_plain_results(block_kernels, kPlainBlockKernels,
                          [&](const BlockKernels& kernels) { return kernels.compare_row(a.data(), b.data(), count); });
}

TEST_LOOP(rows_are_split_into_runs, 20) {
    Random random(iteration);
    const int count = 60 + 7 * iteration / 2 + iteration % 2;
    const DepthPlane samples = noise_depth(random, count, 1, 3);
    const std::vector<std::int32_t> labels(samples.data(), samples.data() + count);
    const std::vector<std::uint8_t> marks(samples.data(), samples.data() + count);
    require_plain_results(run_kernels, kPlainRunKernels, [&](const RunKernels& kernels) {
        std::array<std::vector<int>, 3> begins;
        begins.fill(std::vector<int>(count));
        begins[0].resize(kernels.split_samples(samples.data(), count, iteration % 3, begins[0].data()));
        begins[1].resize(kernels.split_labels(labels.data(), count, begins[1].data()));
        begins[2].resize(kernels.split_at_marks(marks.data(), count, 2, begins[2].data()));
        return begins;
    });
}

TEST_LOOP(ramps_are_hardened, 12) {
    constexpr int kCount = 3 * kRampGroup;
    constexpr int kRows = 30;
    Random random(iteration);
    const int bit_depth = iteration % 2 == 0 ? 8 : 16;
    DepthPlane depth = synthetic_depth(random, kCount + 2 * kRampMargin, kRows + 2 * kRampMargin, bit_depth);
    add_noise(random, depth, iteration << (bit_depth - 8), bit_depth);
    require_plain_results(ramp_kernels, kPlainRampKernels, [&](const RampKernels& kernels) {
        DepthPlane out(kCount, kRows);
        for (int y = 0; y < kRows; ++y)
            kernels.harden_row(&depth(kRampMargin, kRampMargin + y), depth.width(), kCount - 3, 2, out.row(y));
        return out;
    });
}

TEST_LOOP(runs_are_summed, 40) {
    Random random(iteration);
    const int count = iteration + 1;
    const std::vector<float> data = floats(random, count);
    const std::vector<float> weights = floats(random, count);
    const bool weighted = random.chance(0.5);
    require_plain_results(moment_kernels, kPlainMomentKernels, [&](const MomentKernels& kernels) {
        const RunSums sums = kernels.sum_run(data.data(), weighted ? weights.data() : nullptr, count);
        return std::tuple(sums.values, sums.by_index, sums.by_square, sums.energy,
                          kernels.sum_weights(weights.data(), -999, count));
    });
}

TEST_LOOP(rows_are_painted, 40) {
    Random random(iteration);
    const int count = iteration + 1;
    const DepthPlane prediction = noise_depth(random, count, 1, 8);
    require_plain_results(paint_kernels, kPlainPaintKernels, [&](const PaintKernels& kernels) {
        std::vector<float> row(count + kPaintOverrun);
        std::vector<Sample> samples(count);
        kernels.paint_parabola(row.data(), count, -60.3F, 1.7F, 0.13F);
        row.resize(count);
        kernels.add_samples(row.data(), prediction.data(), count, iteration % 4 == 0 ? -1 : 1);
        kernels.round_to_samples(row.data(), count, 255, samples.data());
        std::vector<Sample> corrected(prediction.data(), prediction.data() + count);
        std::vector<float> corrections = row;
        kernels.take_corrections(corrections.data(), count, 255, corrected.data());
        return std::tuple(row, samples, corrections, corrected);
    });
}

TEST_LOOP(windows_are_added_and_summed, 40) {
    Random random(iteration);
    const int width = iteration + 1;
    const int height = random.between(1, 9);
    const std::vector<float> plane = floats(random, kStride * height);
    const std::vector<float> mask = floats(random, kStride * height);
    const std::vector<float> rows = floats(random, height);
    const std::vector<float> columns = floats(random, kStride);
    const Window window{width, height, kStride, columns.data(), rows.data()};
    require_plain_results(window_kernels, kPlainWindowKernels, [&](const WindowKernels& kernels) {
        std::vector<float> changed = plane;
        std::vector<float> sums(kStride);
        kernels.add_outer(changed.data(), window, 1.3F);
        kernels.add_outer_masked(changed.data(), mask.data(), window, 0.7F);
        kernels.add_stamp(changed.data(), kStride, mask.data(), 16, height, 2.1F);
        kernels.sum_rows(plane.data(), window, sums.data());
        return std::tuple(changed, sums, kernels.sum_outer(plane.data(), window));
    });
}

TEST_LOOP(rows_are_scanned, 40) {
    Random random(iteration);
    const int count = iteration + 1;
    const std::vector<float> errors = floats(random, count);
    const std::vector<float> corrections = floats(random, count);
    const std::vector<float> weights = floats(random, count);
    std::vector<std::int32_t> labels(std::size_t{2} * count);
    for (std::int32_t& label : labels) label = random.between(0, 2);
    const std::array<std::int32_t, 2> rows{3, 5};
    require_plain_results(window_kernels, kPlainWindowKernels, [&](const WindowKernels& kernels) {
        return std::tuple(kernels.first_square_above(errors.data(), weights.data(), count, 12),
                          kernels.squared_error_change(errors.data(), corrections.data(), weights.data(), count),
                          kernels.squared_error_change(errors.data(), corrections.data(), nullptr, count),
                          kernels.sum_where_equal(labels.data(), count, 2, count, 2, labels.data(), rows.data()));
    });
}

}  // namespace
}  // namespace segdepth::test
