// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/surfaces/surface_syntax.h"

#include <algorithm>
#include <cmath>

#include "format/entropy/check_coded.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

constexpr int kMaxMeanLevel = 1 << 24;

// The polynomial without its mean.
Polynomial variation_of(const RegionShape& shape, const Basis& basis, double step, const Surface& surface) {
    Terms coefficients{};
    for (int term = 1; term < kTermsOfOrder[surface.order]; ++term) coefficients[term] = surface.levels[term] * step;
    return {shape.origin, basis.expand(coefficients)};
}

}  // namespace

void dequantise(const RegionShape& shape, const Basis& basis, double step, Surface& surface) {
    surface.polynomial = variation_of(shape, basis, step, surface);
    surface.polynomial.terms[0] += surface.levels[0] * mean_step(step, shape.area(), surface.order);
}

// Keeps contacts spread evenly along the region, by dropping every other one when full.
void SurfaceSyntax::Contacts::add(Contact contact) {
    if ((seen++ & (stride - 1)) != 0) return;
    if (count == kMost) {
        count /= 2;
        stride *= 2;
        for (int i = 1; i < count; ++i) kept[i] = kept[std::size_t{2} * i];
    }
    kept[count++] = contact;
}

void SurfaceSyntax::find_contacts(const Partition& partition) {
    contacts_.assign(partition.regions(), {});
    int next = 1;
    for (int y = 0; y < partition.height(); ++y) {
        int left = 0;
        for (const Run& run : partition.row(y)) {
            if (run.region == next) {
                ++next;
                if (y > 0) contacts_[run.region].add({{run.begin, y}, partition.region_at({run.begin, y - 1})});
            }
            if (run.begin > 0 && left != run.region) {
                contacts_[std::max(left, run.region)].add({{run.begin, y}, std::min(left, run.region)});
            }
            left = run.region;
        }
    }
}

// The median of the means with which the region would meet its earlier neighbours without a step.
double SurfaceSyntax::predict_mean(int region, const Polynomial& variation, std::span<const Surface> surfaces,
                                   std::span<const DepthView> predictions) const {
    const Contacts& contacts = contacts_[region];
    if (surfaces[region].reference != 0 || contacts.count == 0) return 0;
    std::array<double, Contacts::kMost> means{};
    for (int i = 0; i < contacts.count; ++i) {
        const auto [at, neighbour] = contacts.kept[i];
        const Surface& other = surfaces[neighbour];
        const double predicted = other.reference != 0 ? predictions[other.reference - 1](at.x, at.y) : 0;
        const double mean =
            std::clamp(other.polynomial.at(at.x, at.y) + predicted - variation.at(at.x, at.y), 0.0, 65535.0);
        int place = i;
        for (; place > 0 && means[place - 1] > mean; --place) means[place] = means[place - 1];
        means[place] = mean;
    }
    return means[contacts.count / 2];
}

template <class Coder>
void SurfaceSyntax::code(Coder& coder, const Partition& partition, std::span<const RegionShape> shapes,
                         std::span<const DepthView> predictions, double step, SurfaceModels& models,
                         std::vector<Surface>& surfaces) {
    if constexpr (Coder::kReading) surfaces.assign(shapes.size(), {});
    check_written<Coder>(std::ssize(surfaces) == partition.regions(), "the surfaces are those of other regions");
    find_contacts(partition);
    for (int region = 0; region < partition.regions(); ++region) {
        const RegionShape& shape = shapes[region];
        const Basis basis(shape.moments);
        Surface& surface = surfaces[region];
        const int fine_size =
            std::min(static_cast<int>(std::bit_width(static_cast<unsigned>(shape.area()) / 32) + 1) / 2, 5);
        const int size = fine_size / 2;

        surface.reference =
            models.reference[size].code(coder, surface.reference, static_cast<int>(predictions.size()) + 1);
        SurfaceModels::Kind& kind = models.kinds[surface.reference != 0 ? 1 : 0];
        surface.order = kind.order[fine_size].code(coder, surface.order);
        for (int term = 1; term < kTermsOfOrder[surface.order]; ++term) {
            NumberModel& model = kind.levels[term < 3 ? 1 : 2][size];
            check_written<Coder>(basis.has(term) || surface.levels[term] == 0,
                                 "a surface has a term that its region lacks");
            surface.levels[term] = basis.has(term) ? model.code_signed(coder, surface.levels[term]) : 0;
        }
        surface.polynomial = variation_of(shape, basis, step, surface);

        const double unit = mean_step(step, shape.area(), surface.order);
        const auto predicted =
            static_cast<int>(std::floor(predict_mean(region, surface.polynomial, surfaces, predictions) / unit + 0.5));
        surface.levels[0] = predicted + kind.levels[0][size].code_signed(coder, surface.levels[0] - predicted);
        check_coded<Coder>(std::abs(surface.levels[0]) <= kMaxMeanLevel, "a region's mean is out of range");
        surface.polynomial.terms[0] += surface.levels[0] * unit;
    }
}

template void SurfaceSyntax::code(RangeWriter&, const Partition&, std::span<const RegionShape>,
                                  std::span<const DepthView>, double, SurfaceModels&, std::vector<Surface>&);
template void SurfaceSyntax::code(RangeReader&, const Partition&, std::span<const RegionShape>,
                                  std::span<const DepthView>, double, SurfaceModels&, std::vector<Surface>&);
template void SurfaceSyntax::code(BitCounter&, const Partition&, std::span<const RegionShape>,
                                  std::span<const DepthView>, double, SurfaceModels&, std::vector<Surface>&);

}  // namespace segdepth
