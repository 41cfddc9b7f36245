// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/method_export.h"

#include <algorithm>

#include "format/regions/surfaces/basis.h"

namespace segdepth {

RegionExport export_regions(const MethodRegions& method, DepthView depth, int view_height) {
    const auto& [labels, order] = method;
    struct Sums {
        int view;
        Point origin;
        ShapeMoments shape;
        Terms products;
    };
    std::vector<Sums> regions;
    std::vector<int> numbers(*std::max_element(labels.data(), labels.data() + labels.area()) + 1, -1);
    RegionExport result{Plane<std::uint32_t>(depth.width, depth.height), {}};
    for (int y = 0; y < depth.height; ++y) {
        const int view = y / view_height;
        for (int x = 0; x < depth.width; ++x) {
            const Point at{x, y % view_height};
            int& number = numbers[labels(x, y)];
            if (number < 0) {
                number = static_cast<int>(regions.size());
                regions.push_back({view, at, {}, {}});
            }
            result.labels(x, y) = number;
            Sums& sums = regions[number];
            if (sums.view != view) continue;
            const Point offset = at - sums.origin;
            sums.shape.add_run(offset.x, offset.x + 1, offset.y);
            const Terms terms = monomials(offset.x, offset.y);
            for (int i = 0; i < kTerms; ++i) sums.products[i] += terms[i] * depth(x, y);
        }
    }
    for (const Sums& sums : regions) {
        const Basis basis(sums.shape);
        Terms coefficients = basis.project(sums.products);
        std::fill(coefficients.begin() + kTermsOfOrder[order], coefficients.end(), 0);
        const Polynomial polynomial{sums.origin, basis.expand(coefficients)};
        result.surfaces.push_back(
            {sums.view, static_cast<int>(sums.shape.sums[0]), order, false, polynomial.about({}).terms});
    }
    return result;
}

}  // namespace segdepth
