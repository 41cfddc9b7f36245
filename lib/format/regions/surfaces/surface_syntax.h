// SPDX-License-Identifier: LGPL-2.1-or-later
// The syntax of the regions' surfaces (format 5.4 and 5.5).
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "format/entropy/models.h"
#include "format/regions/contours/partition.h"
#include "format/regions/surfaces/basis.h"

namespace segdepth {

inline constexpr int kMaxReferences = 2;

struct Surface {
    int reference = 0;  // 0, or the prediction that the polynomial is added to, counted from 1
    int order = 0;
    std::array<int, kTerms> levels{};  // the quantised mean, then the quantised orthonormal coefficients
    Polynomial polynomial;
};

// Sets the polynomial from the order and the levels.
void dequantise(const RegionShape& shape, const Basis& basis, double step, Surface& surface);

struct SurfaceModels {
    static constexpr int kSizes = 3;
    struct Kind {
        std::array<SymbolModel<3>, 2 * kSizes> order;
        std::array<std::array<NumberModel, kSizes>, 3> levels;  // by degree
    };
    std::array<SymbolModel<kMaxReferences + 1>, kSizes> reference;
    std::array<Kind, 2> kinds;  // fresh, predicted
};

class SurfaceSyntax {
public:
    // A writer codes the reference, order and levels of `surfaces`; a reader fills them. Both set the polynomials.
    // `predictions` are the pictures that regions may be added to.
    template <class Coder>
    void code(Coder& coder, const Partition& partition, std::span<const RegionShape> shapes,
              std::span<const DepthView> predictions, double step, SurfaceModels& models,
              std::vector<Surface>& surfaces);

private:
    // Where a region touches an earlier one.
    struct Contact {
        Point at;
        int neighbour;
    };
    struct Contacts {
        static constexpr int kMost = 8;
        std::array<Contact, kMost> kept;
        int count = 0;
        int seen = 0;
        int stride = 1;

        void add(Contact contact);
    };

    void find_contacts(const Partition& partition);
    [[nodiscard]] double predict_mean(int region, const Polynomial& variation, std::span<const Surface> surfaces,
                                      std::span<const DepthView> predictions) const;

    std::vector<Contacts> contacts_;
};

}  // namespace segdepth
