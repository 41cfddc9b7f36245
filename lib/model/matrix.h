// SPDX-License-Identifier: LGPL-2.1-or-later
// 3x3 algebra in a fixed order of operations (format 10.4). Eigen's order depends on the instruction set, and the
// decoder's must not.
#pragma once

#include <array>

namespace segdepth {

using Vector3 = std::array<double, 3>;
using Matrix3 = std::array<Vector3, 3>;  // rows

inline constexpr Matrix3 kIdentity{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

constexpr double dot(const Vector3& a, const Vector3& b) { return (a[0] * b[0] + a[1] * b[1]) + a[2] * b[2]; }

constexpr Vector3 cross(const Vector3& a, const Vector3& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

constexpr Vector3 difference(const Vector3& a, const Vector3& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

constexpr Matrix3 transposed(const Matrix3& m) {
    return {{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}};
}

constexpr Vector3 product(const Matrix3& m, const Vector3& v) { return {dot(m[0], v), dot(m[1], v), dot(m[2], v)}; }

constexpr Matrix3 product(const Matrix3& a, const Matrix3& b) {
    const Matrix3 columns = transposed(b);
    return {product(columns, a[0]), product(columns, a[1]), product(columns, a[2])};
}

constexpr double determinant(const Matrix3& m) { return dot(m[0], cross(m[1], m[2])); }

constexpr Matrix3 inverted(const Matrix3& m) {
    const double scale = determinant(m);
    Matrix3 columns{cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])};
    for (Vector3& column : columns) {
        for (double& value : column) value /= scale;
    }
    return transposed(columns);
}

}  // namespace segdepth
