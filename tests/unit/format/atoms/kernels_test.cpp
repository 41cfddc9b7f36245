// SPDX-License-Identifier: LGPL-2.1-or-later
// Every family of kernels that the enhancement uses, against its plain twins.
#include "support/kernels.h"

#include "encoder/atoms/seed_kernels.h"
#include "format/atoms/atom_kernels.h"
#include "format/predict/flow_kernels.h"
#include "format/predict/restoration_kernels.h"
#include "support/fields.h"

namespace segdepth::test {
namespace {

TEST_LOOP(field_kernels_match, 12) {
    require_plain_results(field_kernels, kPlainFieldKernels, [&](const FieldKernels& kernels) {
        Random random(iteration);
        Field a = random_field(random, random.between(1, 50), random.between(1, 12), -20, 300);
        Field b = random_field(random, a.width(), a.height(), 0, 9);
        Field c;
        std::vector<float> values{static_cast<float>(kernels.squared_difference(a, b))};
        kernels.blur(a, 1 << iteration % 3, c);
        kernels.fade(b, 2, c);
        kernels.mix(c, 0.3F, b, -1.7F, c);
        append(values, c);
        kernels.halve(a, c);
        kernels.enlarge(c, 2, b);
        kernels.multiply(b, b, c);
        kernels.square_root(c);
        append(values, c);
        kernels.gradients(a, b, c);
        append(values, b);
        append(values, c);
        kernels.gradient_magnitude(a, c);
        kernels.limit(c, 5, 90);
        append(values, c);
        DepthPlane samples(a.width(), a.height());
        kernels.to_samples(a, 255, samples.view());
        kernels.to_field(samples.view(), c);
        append(values, c);
        return values;
    });
}

TEST_LOOP(atom_kernels_match, 12) {
    require_plain_results(atom_kernels, kPlainAtomKernels, [&](const AtomKernels& kernels) {
        Random random(iteration);
        const Field channel = random_field(random, random.between(1, 90), random.between(1, 70), -3, 3);
        Field picture = random_field(random, channel.width(), channel.height(), -9, 9);
        Dictionary dictionary;
        dictionary.assign(AtomUse::fresh, std::array{&channel}, {&channel, &channel}, 5);
        std::vector<float> values;
        for (int i = 0; i < 20; ++i) {
            const Atom atom = random_atom(random, dictionary);
            const AtomWindow window = window_of(atom, channel.width(), channel.height());
            const Field& cells = dictionary.cells(atom.level);
            kernels.add_window(window, 1.5F, channel, picture);
            for (const InnerProducts sums : {kernels.project_window(window, channel, picture),
                                             kernels.project_taps(taps_of(atom.shape), cells, cells, atom.x, atom.y)})
                values.insert(values.end(), {sums.correlation, sums.energy});
        }
        append(values, picture);
        Field coarse = dictionary.cells(1);
        kernels.sum_quads(picture, box_of(coarse), coarse);
        append(values, coarse);
        kernels.sum_product_quads(picture, channel, box_of(coarse), coarse);
        append(values, coarse);
        return values;
    });
}

TEST_LOOP(seed_kernels_match, 6) {
    require_plain_results(seed_kernels, kPlainSeedKernels, [&](const SeedKernels& kernels) {
        Random random(iteration);
        const Field products = random_field(random, random.between(1, 40), random.between(1, 9), -9, 9);
        Field gains;
        const float largest =
            kernels.measure_gains(products, random_field(random, products.width(), products.height(), 0, 9), gains);
        std::vector<float> values{largest};
        for (int y = 0; y < gains.height(); ++y)
            values.push_back(kernels.any_above(gains.row(y), gains.width(), largest / 2) ? 1 : 0);
        append(values, gains);
        return values;
    });
}

// Even iterations have a nearly constant flow, for which the kernel reads whole vectors.
TEST_LOOP(flow_kernels_match, 12) {
    require_plain_results(flow_kernels, kPlainFlowKernels, [&](const FlowKernels& kernels) {
        Random random(iteration);
        const Field from = field_of(synthetic_depth(random, random.between(1, 70), random.between(1, 40)));
        const double spread = iteration % 2 == 0 ? 0.3 : 20;
        const Flow flow{random_field(random, from.width(), from.height(), 1.4 - spread, 1.4 + spread),
                        random_field(random, from.width(), from.height(), -0.5 - spread, -0.5 + spread)};
        Field out;
        std::vector<float> values;
        for (const float hard_step : {kNoHardSteps, 3.0F}) {
            kernels.warp(from, flow, 1, hard_step, out);
            append(values, out);
        }
        return values;
    });
}

TEST_LOOP(restoration_kernels_match, 6) {
    require_plain_results(restoration_kernels, kPlainRestorationKernels, [&](const RestorationKernels& kernels) {
        Random random(iteration);
        const Field rows = random_field(random, kRestorationGroup, kRestorationTaps + 1, 0, 50);
        std::array<const float*, kRestorationTaps> taps{};
        for (int i = 0; i < kRestorationTaps; ++i) taps[i] = rows.row(i + 1);
        RestorationInputs inputs{};
        RestorationLanes changes{};
        kernels.normalise(rows.row(0), taps.data(), 30, inputs);
        kernels.forward(RestorationWeights::trained(static_cast<EdgeKind>(iteration % kEdgeKinds)), inputs, changes);
        return std::pair(changes, kernels.differs(rows.row(0), rows.row(1), 40));
    });
}

}  // namespace
}  // namespace segdepth::test
