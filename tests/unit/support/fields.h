// SPDX-License-Identifier: LGPL-2.1-or-later
// Fields and atoms to test format 2's enhancement with.
#pragma once

#include <vector>

#include "base/field_math.h"
#include "format/atoms/dictionary.h"
#include "support/synthetic.h"

namespace segdepth::test {

inline Field random_field(Random& random, int width, int height, double low, double high) {
    Field field;
    field.resize(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) field(x, y) = static_cast<float>(random.uniform(low, high));
    }
    return field;
}

inline Field field_of(const DepthPlane& depth) {
    Field field;
    to_field(depth.view(), field);
    return field;
}

// With the margin beside each row, which no kernel may spoil.
inline void append(std::vector<float>& values, const Field& field) {
    for (int y = 0; y < field.height(); ++y) values.insert(values.end(), field.row(y), field.row(y + 1));
}

// For kernels that may overrun a row.
inline void append_inside(std::vector<float>& values, const Field& field) {
    for (int y = 0; y < field.height(); ++y) values.insert(values.end(), field.row(y), field.row(y) + field.width());
}

inline Atom random_atom(Random& random, const Dictionary& dictionary) {
    Atom atom;
    atom.level = random.between(1, dictionary.top_level());
    atom.x = random.between(0, dictionary.cells(atom.level).width() - 1);
    atom.y = random.between(0, dictionary.cells(atom.level).height() - 1);
    atom.channel = random.between(0, dictionary.channels() - 1);
    atom.shape = {random.between(0, kAtomSizes - 1), random.between(0, kElongations - 1), 0, random.chance(0.5)};
    atom.shape.angle = random.between(0, kAngles - 1) & -atom.shape.angle_step();
    atom.amplitude = random.between(1, 1 << random.between(0, 19)) * (random.chance(0.5) ? 1 : -1);
    return atom;
}

// As an estimator would give the synthetic scene, moved right by a number of quarter pixels.
inline DepthPlane soft_depth(int seed, int width, int height, int quarters = 0) {
    Random random(seed);
    Field fine = field_of(synthetic_depth(random, 4 * width, 4 * height, 8, quarters));
    Field half;
    halve(fine, half);
    halve(half, fine);
    blur(fine, 1, half);
    blur(half, 1, fine);
    DepthPlane depth(width, height);
    to_samples(fine, 255, depth.view());
    return depth;
}

}  // namespace segdepth::test
