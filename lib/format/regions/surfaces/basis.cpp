// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/surfaces/basis.h"

#include <cmath>

namespace segdepth {

Basis::Basis(const ShapeMoments& moments) {
    for (int i = 0; i < kTerms; ++i) {
        for (int j = 0; j <= i; ++j) {
            double rest = moments.product(i, j);
            for (int k = 0; k < j; ++k) rest -= factor_[row(i) + k] * factor_[row(j) + k];
            if (j < i) {
                factor_[row(i) + j] = has(j) ? rest / factor_[row(j) + j] : 0;
            } else if (rest > 0.125 + moments.product(i, i) / (1U << 30)) {
                factor_[row(i) + i] = std::sqrt(rest);
            }
        }
    }
}

Terms Basis::project(const Terms& products) const {
    Terms result{};
    for (int i = 0; i < kTerms; ++i) {
        if (!has(i)) continue;
        double rest = products[i];
        for (int k = 0; k < i; ++k) rest -= factor_[row(i) + k] * result[k];
        result[i] = rest / factor_[row(i) + i];
    }
    return result;
}

Terms Basis::expand(const Terms& coefficients) const {
    Terms result{};
    for (int i = kTerms - 1; i >= 0; --i) {
        if (!has(i)) continue;
        double rest = coefficients[i];
        for (int k = i + 1; k < kTerms; ++k) rest -= factor_[row(k) + i] * result[k];
        result[i] = rest / factor_[row(i) + i];
    }
    return result;
}

void measure_shapes(const Partition& partition, std::vector<RegionShape>& shapes) {
    shapes.clear();
    for (int y = 0; y < partition.height(); ++y) {
        for (const Run& run : partition.row(y)) {
            const Box box{run.begin, y, run.end, y + 1};
            if (run.region == static_cast<int>(shapes.size())) shapes.push_back({{run.begin, y}, box, {}});
            RegionShape& shape = shapes[run.region];
            shape.box = shape.box.joined(box);
            shape.moments.add_run(run.begin - shape.origin.x, run.end - shape.origin.x, y - shape.origin.y);
        }
    }
}

}  // namespace segdepth
