// SPDX-License-Identifier: LGPL-2.1-or-later
// The kernels that work through a draft, against their plain twins.
#include <cmath>
#include <limits>

#include "format/predict/detail_kernels.h"
#include "format/predict/draft_kernels.h"
#include "format/predict/flow_kernels.h"
#include "format/predict/restoration.h"
#include "support/fields.h"
#include "support/kernels.h"

namespace segdepth::test {
namespace {

Field with_repeated_ends(Field field) {
    for (int y = 0; y < field.height(); ++y) field.repeat_ends(y);
    return field;
}

// Random pictures of one random size, and what the kernels make of them.
struct Bench {
    explicit Bench(int seed) : random(seed), width(random.between(1, 70)), height(random.between(1, 22)) {}

    Field pixels(double low, double high) { return with_repeated_ends(random_field(random, width, height, low, high)); }
    Field corners(double low, double high) {
        return random_field(random, cells_for(width) + 1, cells_for(height) + 1, low, high);
    }
    // Keeps what kernel(strip, out) writes, for every strip. `out` has a value for each pixel, or for each cell.
    template <class Kernel>
    void keep(const Kernel& kernel, bool cells = false) {
        Field out;
        out.resize(cells ? cells_for(width) : width, cells ? cells_for(height) : height);
        for (int row = 0; row < cells_for(height); ++row) {
            kernel(Strip{row, 0, std::min(width, 16)}, out);
            if (width > 16) kernel(Strip{row, 16, width}, out);
        }
        append_inside(values, out);
    }

    Random random;
    int width;
    int height;
    std::vector<float> values;
};

TEST_LOOP(draft_kernels_match, 12) {
    require_plain_results(draft_kernels, kPlainDraftKernels, [&](const DraftKernels& kernels) {
        Bench bench(iteration);
        const int max_value = iteration % 2 == 0 ? 255 : 65535;
        Field pixels = bench.pixels(-0.1 * max_value, 1.1 * max_value);
        bench.keep([&](Strip strip, Field& out) { kernels.cell_means(pixels, strip, out.row(strip.row)); }, true);
        std::vector<Sample> samples(bench.width);
        std::vector<float> widened(bench.width);
        kernels.settle(pixels.row(0), bench.width, max_value, pixels.row(0), samples.data());
        kernels.widen(samples.data(), bench.width, widened.data());
        append(bench.values, pixels);
        return std::pair(bench.values, widened);
    });
}

TEST_LOOP(detail_kernels_match, 12) {
    require_plain_results(detail_kernels, kPlainDetailKernels, [&](const DetailKernels& kernels) {
        Bench bench(iteration);
        const Field pixels = bench.pixels(0, 255);
        const Field echo = bench.pixels(-3, 3);
        const Field surround = bench.corners(0, 255);
        const Field bends = bench.corners(0, 2);
        const ChannelSources sources{&pixels, &surround, &echo, &bends, 1, 77.7F};
        for (int which = 0; which < 4; ++which) {
            const auto measure = [&](Strip strip, Field& out) {
                std::array<float, 32> ignored{};
                const auto row = [&](int i) { return i == which ? out.row(strip.row) : ignored.data(); };
                kernels.measure(sources, strip, {row(0), row(1), row(2), row(3)});
            };
            bench.keep(measure, true);
        }
        for (int which = 0; which <= static_cast<int>(Channel::echo); ++which) {
            bench.keep([&](Strip strip, Field& out) {
                kernels.channel(sources, static_cast<Channel>(which), strip,
                                {&out(strip.left, strip.top()), strip.right - strip.left, kCell, out.stride()});
            });
        }
        std::array<Field, 5> fields;
        for (Field& field : fields) field = bench.corners(-1, 1);
        const ChannelGains gains{fields.data(), &fields[1], iteration % 2 == 0 ? &fields[2] : nullptr, &fields[3],
                                 iteration % 3 == 0 ? &fields[4] : nullptr};
        bench.keep([&](Strip strip, Field& out) { kernels.apply(sources, gains, strip, out); });
        bench.keep([&](Strip strip, Field& out) { kernels.echo(echo, pixels, surround, 900, strip, out); });
        return bench.values;
    });
}

// The flow is nothing, nearly constant, or wild.
TEST_LOOP(flow_kernels_match, 18) {
    require_plain_results(flow_kernels, kPlainFlowKernels, [&](const FlowKernels& kernels) {
        Bench bench(iteration);
        const Field from = with_repeated_ends(field_of(synthetic_depth(bench.random, bench.width, bench.height)));
        const double reach = std::array{0.0, 0.3, 20.0}[iteration % 3];
        Flow flow{bench.pixels(-reach, 2 * reach), bench.pixels(-2 * reach, reach)};
        flow.x(0, 0) = std::numeric_limits<float>::quiet_NaN();
        Field whole;
        kernels.warp(from, flow, whole);
        append(bench.values, whole);
        flow = {bench.corners(-reach / 8, reach / 2), bench.corners(-reach / 2, reach / 8)};
        const Field slopes = random_field(bench.random, cells_for(bench.width), cells_for(bench.height), 0, 3);
        for (const float hard_step : {kNoHardSteps, 3.0F})
            bench.keep([&](Strip strip, Field& out) {
                kernels.warp_strip({from, flow, slopes, 2, hard_step}, strip, out);
            });
        return bench.values;
    });
}

TEST_LOOP(restoration_kernels_match, 6) {
    require_plain_results(restoration_kernels, kPlainRestorationKernels, [&](const RestorationKernels& kernels) {
        Bench bench(iteration);
        const Field pixels = bench.pixels(0, 255);
        const Field bends = bench.corners(0, 2);
        bench.keep([&](Strip strip, Field& out) { kernels.smooth(pixels, bends.row(strip.row), 1, strip, out); });
        RestorationInputs inputs;
        for (std::int16_t& input : inputs)
            input = static_cast<std::int16_t>(bench.random.uniform(-kLargestInput, kLargestInput));
        return std::pair(bench.values,
                         kernels.forward(trained_restoration(static_cast<EdgeKind>(iteration % kEdgeKinds)), inputs));
    });
}

template <int kInputs, int kUnits>
bool sums_fit(const RestorationLayer<kInputs, kUnits>& layer, double largest_input) {
    for (int unit = 0; unit < kUnits; ++unit) {
        double largest = std::abs(layer.biases[unit]);
        for (int input = 0; input < kInputs; ++input)
            largest += largest_input * std::abs(layer.weights[layer.index(input, unit)]);
        if (largest > INT32_MAX) return false;
    }
    return true;
}

TEST_LOOP(no_picture_overflows_a_network, kEdgeKinds) {
    const RestorationWeights& network = trained_restoration(static_cast<EdgeKind>(iteration));
    REQUIRE(sums_fit(network.first, kLargestInput) && sums_fit(network.second, INT16_MAX) &&
            sums_fit(network.last, INT16_MAX));
}

}  // namespace
}  // namespace segdepth::test
