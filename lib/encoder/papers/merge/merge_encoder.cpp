// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/merge/merge_encoder.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "encoder/papers/merge/contrast_search.h"
#include "format/papers/merge/merge.h"
#include "format/papers/shared/region_graph.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth::methods {
namespace {

constexpr double kRegionBits = 18;  // a mean, an order, and the orders that keep a region from its neighbours
constexpr double kCoefficientBits = 6;
constexpr double kRounding = 0.3;  // below a half, since the smaller level costs fewer bits

// The sums from which a region's polynomial follows.
struct PolynomialSums {
    ShapeMoments shape;
    Terms products{};

    PolynomialSums operator+(const PolynomialSums& other) const {
        PolynomialSums sum = *this;
        for (std::size_t i = 0; i < shape.sums.size(); ++i) sum.shape.sums[i] += other.shape.sums[i];
        for (int i = 0; i < kTerms; ++i) sum.products[i] += other.products[i];
        return sum;
    }
};

// `origin_of(region)` is where its x and y are zero.
template <class Origin>
std::vector<PolynomialSums> measure(const Partition& partition, DepthView depth, Origin origin_of) {
    std::vector<PolynomialSums> moments(partition.regions());
    for (int y = 0; y < depth.height; ++y) {
        for (const Run& run : partition.row(y)) {
            const Point origin = origin_of(run.region);
            const double v = y - origin.y;
            std::array<double, 3> sums{};
            for (int x = run.begin; x < run.end; ++x) {
                const double u = x - origin.x;
                const double value = depth(x, y);
                sums = {sums[0] + value, sums[1] + value * u, sums[2] + value * u * u};
            }
            PolynomialSums part{{}, {sums[0], sums[1], sums[0] * v, sums[2], sums[1] * v, sums[0] * v * v}};
            part.shape.add_run(run.begin - origin.x, run.end - origin.x, y - origin.y);
            moments[run.region] = moments[run.region] + part;
        }
    }
    return moments;
}

struct PartitionChoice {
    int initial_regions = 0;
    std::vector<int> wanted;
    double cost = std::numeric_limits<double>::infinity();
};

// Finds the initial and the final partition of one view.
class PartitionSearch {
public:
    PartitionSearch(const MergeEncoder::MergeSettings& settings, const ColourPicture& colour,
                    const Segmentation& segmentation, DepthView depth, int max_value, double lambda)
        : settings_(settings),
          colour_(colour),
          segmentation_(segmentation),
          depth_(depth),
          max_value_(max_value),
          lambda_(lambda) {}

    [[nodiscard]] PartitionChoice run() const {
        const int seeds = segmentation_.seeds.regions();
        if (const auto merges = stop_at(settings_.initial, segmentation_.seeds, segmentation_.merges)) {
            return merge_on_depth(seeds - *merges);
        }
        PartitionChoice best;
        const int fewest = std::min(settings_.final.regions.value_or(1), seeds);
        for (int regions = seeds; regions >= fewest; regions = regions * 2 / 3) {
            PartitionChoice choice = merge_on_depth(regions);
            if (choice.cost < best.cost) best = std::move(choice);
            if (regions * 4 < best.initial_regions) break;
        }
        return best;
    }

private:
    // How many of the merges the user's rule allows, if there is one.
    [[nodiscard]] std::optional<int> stop_at(const MergeEncoder::Stop& stop, const Partition& leaves,
                                             std::span<const Link> merges) const {
        if (stop.regions) return std::max(leaves.regions() - *stop.regions, 0);
        if (!stop.contrast) return std::nullopt;
        return merges_above(contrast_along(leaves, merges, depth_, max_value_, settings_.contrast_radius),
                            *stop.contrast);
    }

    // Lambda times the bits of a region, less the squared error that its polynomial removes.
    [[nodiscard]] double cost_of(const PolynomialSums& moments) const {
        const Terms coefficients = Basis(moments.shape).project(moments.products);
        double cost = lambda_ * kRegionBits - coefficients[0] * coefficients[0];
        for (int term = 1; term < kTermsOfOrder[settings_.order]; ++term) {
            cost += std::min(lambda_ * kCoefficientBits - coefficients[term] * coefficients[term], 0.0);
        }
        return cost;
    }

    // The cost of the partition after 0, 1, ... of the merges.
    [[nodiscard]] std::vector<double> costs_along(const Partition& leaves, std::span<const Link> merges) const {
        std::vector<PolynomialSums> moments = measure(leaves, depth_, [&](int) {
            return Point{depth_.width / 2, depth_.height / 2};
        });
        std::vector<double> own;
        std::vector<double> totals{0};
        for (const PolynomialSums& leaf : moments) totals[0] += own.emplace_back(cost_of(leaf));
        for (const Link& merge : merges) {
            moments.push_back(moments[merge.a] + moments[merge.b]);
            own.push_back(cost_of(moments.back()));
            totals.push_back(totals.back() + own.back() - own[merge.a] - own[merge.b]);
        }
        return totals;
    }

    [[nodiscard]] PartitionChoice merge_on_depth(int initial_regions) const {
        const Partition initial = segmentation_.with_regions(initial_regions);
        const std::vector<Link> merges = RegionGraph(measure_means(initial, depth_), find_links(initial)).merge_all();
        const std::vector<double> costs = costs_along(initial, merges);
        const auto cheapest = static_cast<int>(std::min_element(costs.begin(), costs.end()) - costs.begin());
        const int made = stop_at(settings_.final, initial, merges).value_or(cheapest);

        PartitionChoice choice{initial_regions, groups_after(initial_regions, std::span(merges).first(made)), 0};
        RangeWriter orders;
        code_merged_partition(orders, colour_, segmentation_, initial_regions, choice.wanted);
        choice.cost = costs[made] + lambda_ * (orders.bits() - kRegionBits / 2 * (initial_regions - made));
        return choice;
    }

    const MergeEncoder::MergeSettings& settings_;
    const ColourPicture& colour_;
    const Segmentation& segmentation_;
    DepthView depth_;
    int max_value_;
    double lambda_;
};

// The finest quantiser under which every slope and curvature is a signed number of `bits` bits.
int qp_for_bits(std::span<const Terms> coefficients, int order, int bits) {
    double largest = 0;
    for (const Terms& terms : coefficients) {
        for (int term = 1; term < kTermsOfOrder[order]; ++term) largest = std::max(largest, std::abs(terms[term]));
    }
    int qp = 0;
    while (qp < kMaxQp && largest / step_of(qp) > (1 << (bits - 1)) - 1) ++qp;
    return qp;
}

Surface quantise(const Terms& coefficients, double area, int order, double step) {
    Surface surface;
    for (int term = 1; term < kTermsOfOrder[order]; ++term) {
        const int magnitude = static_cast<int>(std::min(std::abs(coefficients[term]) / step + kRounding, 0x1p28));
        surface.levels[term] = coefficients[term] < 0 ? -magnitude : magnitude;
        if (magnitude != 0) surface.order = kPowerOfX[term] + kPowerOfY[term];
    }
    surface.levels[0] =
        static_cast<int>(coefficients[0] / std::sqrt(area) / mean_step(step, area, surface.order) + 0.5);
    return surface;
}

void write_surfaces(RangeWriter& writer, const MergeEncoder::MergeSettings& settings, const Partition& partition,
                    DepthView depth, int qp) {
    std::vector<RegionShape> shapes;
    measure_shapes(partition, shapes);
    const std::vector<PolynomialSums> moments =
        measure(partition, depth, [&](int region) { return shapes[region].origin; });
    std::vector<Terms> coefficients(shapes.size());
    for (std::size_t i = 0; i < shapes.size(); ++i)
        coefficients[i] = Basis(shapes[i].moments).project(moments[i].products);
    if (settings.coefficient_bits) qp = qp_for_bits(coefficients, settings.order, *settings.coefficient_bits);
    std::vector<Surface> surfaces(shapes.size());
    for (std::size_t i = 0; i < shapes.size(); ++i)
        surfaces[i] = quantise(coefficients[i], shapes[i].area(), settings.order, step_of(qp));
    code_merged_surfaces(writer, partition, qp, surfaces);
}

MergeEncoder::Stop read_stop(Parameters& parameters, const std::string& stage) {
    parameters.exclude(stage + "_contrast", stage + "_regions");
    return {parameters.real(stage + "_contrast", 0, 1), parameters.whole(stage + "_regions", 1, kMaxSeeds)};
}

}  // namespace

MergeEncoder::MergeEncoder(Parameters& parameters)
    : settings_{read_stop(parameters, "initial"), read_stop(parameters, "final"),
                parameters.whole("contrast_radius", 1, 4).value_or(2), parameters.whole("order", 0, 2).value_or(2),
                parameters.whole("coefficient_bits", 2, 16)} {}

MethodLayer MergeEncoder::operator()(const Guidance& guidance, const Original& original) const {
    const PictureFormat& format = guidance.format;
    const std::vector<Segmentation> segmentations = segment_views(guidance);
    std::vector<PartitionChoice> choices(format.views);
    guidance.pool.run(format.views, [&](int view) {
        choices[view] =
            PartitionSearch(settings_, guidance.colour[view], segmentations[view],
                            guidance.view_of(original.depth, view), format.max_value(), lambda_of(original.qp))
                .run();
    });

    MethodLayer layer;
    RangeWriter orders;
    RangeWriter coefficients;
    for (int view = 0; view < format.views; ++view) {
        const Partition partition = code_merged_partition(orders, guidance.colour[view], segmentations[view],
                                                          choices[view].initial_regions, choices[view].wanted);
        write_surfaces(coefficients, settings_, partition, guidance.view_of(original.depth, view), original.qp);
        layer.regions += partition.regions();
    }
    layer.partition = orders.finish();
    layer.surfaces = coefficients.finish();
    return layer;
}

}  // namespace segdepth::methods
