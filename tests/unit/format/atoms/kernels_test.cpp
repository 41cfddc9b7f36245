// SPDX-License-Identifier: LGPL-2.1-or-later
// The kernels of fields and atoms, against its plain twins.
#include "support/kernels.h"

#include <utility>

#include "encoder/atoms/seed_kernels.h"
#include "format/atoms/atom_kernels.h"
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
        kernels.absolute_difference(c, b, c);
        kernels.mix(c, 0.3F, b, -1.7F, c);
        append(values, c);
        kernels.halve(a, c);
        kernels.enlarge(c, 2, b);
        kernels.multiply(b, b, c);
        append(values, c);
        kernels.gradients(a, b, c);
        append(values, b);
        append(values, c);
        kernels.gradient_magnitude(a, c);
        append(values, c);
        DepthPlane samples(a.width(), a.height());
        kernels.to_samples(a, 255, samples.view());
        kernels.to_field(samples.view(), c);
        append(values, c);
        kernels.corners_of(a, c);
        b.resize(2 * c.width() - 1 - iteration % 2, 2 * c.height() - 1 - iteration / 2 % 2);
        kernels.subdivide(c, b);
        append(values, b);
        return values;
    });
}

TEST(values_past_an_int_become_the_nearest_sample) {
    constexpr int kWidth = 40;
    Field field;
    field.resize(kWidth, 1);
    for (int x = 0; x < kWidth; ++x) field(x, 0) = x % 2 == 0 ? 1e12F : -1e12F;
    for (const FieldKernels* kernels : {&field_kernels(), &kPlainFieldKernels}) {
        DepthPlane samples(kWidth, 1);
        kernels->to_samples(field, 1023, samples.view());
        for (int x = 0; x < kWidth; ++x) ck_assert_int_eq(samples(x, 0), x % 2 == 0 ? 1023 : 0);
    }
}

TEST_LOOP(atom_kernels_match, 12) {
    require_plain_results(atom_kernels, kPlainAtomKernels, [&](const AtomKernels& kernels) {
        Random random(iteration);
        const Field channel = random_field(random, random.between(1, 90), random.between(1, 70), -3, 3);
        Field picture = random_field(random, channel.width(), channel.height(), -9, 9);
        CellSums energies;
        energies.assign(channel, channel);
        Dictionary dictionary;
        dictionary.assign(AtomUse::fresh, channel.width(), channel.height(), std::array{&std::as_const(energies)},
                          {&energies, &energies}, 5);
        Field plain = picture;
        std::vector<float> values;
        for (int i = 0; i < 20; ++i) {
            const Atom atom = random_atom(random, dictionary);
            const AtomWindow window = window_of(atom, channel.width(), channel.height());
            const Field& cells = energies.at(atom.level);
            kernels.add_window(window, 1.5F, channel.view(), picture.view());
            kernels.add_window(window, 0.5F, {}, plain.view());
            for (const InnerProducts sums : {kernels.project_window(window, channel, picture),
                                             kernels.project_taps(taps_of(atom.shape), cells, cells, atom.x, atom.y)})
                values.insert(values.end(), {sums.correlation, sums.energy});
        }
        append(values, picture);
        append_inside(values, plain);
        Field coarse = energies.at(1);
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

}  // namespace
}  // namespace segdepth::test
