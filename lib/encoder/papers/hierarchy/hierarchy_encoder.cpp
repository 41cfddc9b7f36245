// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/hierarchy/hierarchy_encoder.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "encoder/papers/hierarchy/chain_search.h"
#include "encoder/papers/hierarchy/multiview_search.h"
#include "format/papers/hierarchy/hierarchy.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth::methods {
namespace {

constexpr double kSkipBits = 1.5;

// At fine QPs chains take over from colour contours, so more colour regions would only cut more pieces.
int colour_regions_for(const PictureFormat& format, int qp) {
    const double regions = std::sqrt(1.0 * format.width * format.height) * portable_exp2(std::min(40 - qp, 0) / 9.0);
    return std::clamp(static_cast<int>(regions), 16, kMaxSeeds / 4);
}

int depth_regions_for(int qp) {
    return static_cast<int>(std::clamp<double>(portable_exp2((90 - qp) / 5.0), 1024, kMaxSeeds));
}

// The colour's regions cut by the depth's, of which there are fewer than asked if the pieces would be too many.
Partition intersect_leaves(const CrackMap& colour, int colour_regions, DepthView depth, int depth_regions) {
    const Segmentation segmentation = segment(depth);
    for (int regions = std::min(depth_regions, segmentation.seeds.regions());; regions = regions * 4 / 5) {
        CrackMap cracks;
        segmentation.with_regions(regions).draw(cracks);
        add_cracks(colour, cracks);
        Partition leaves;
        leaves.assign(cracks);
        if (leaves.regions() <= max_pieces(colour_regions, depth.width, depth.height)) return leaves;
    }
}

// Chooses the planes of one view, and how finely they are sent.
class PlaneChooser {
public:
    PlaneChooser(const ViewRegions& regions, DepthView depth, const ViewGeometry& geometry, double lambda)
        : geometry_(geometry), lambda_(lambda), wanted_(regions.planes) {
        const PointSets points = points_of(regions.partition, depth, geometry);
        for (int region = 0; region < points.sets(); ++region) moments_.emplace_back(points[region]);
        int least = std::numeric_limits<Sample>::max();
        int most = 0;
        for (int y = 0; y < depth.height; ++y) {
            const auto [low, high] = std::minmax_element(depth.row(y), depth.row(y) + depth.width);
            least = std::min<int>(least, *low);
            most = std::max<int>(most, *high);
        }
        precision_ = {kMaxAngleBits, kMaxDistanceBits, least, std::max(most - least, 1)};
    }

    const PlanePrecision& choose_precision(std::optional<int> angle_bits, std::optional<int> distance_bits) {
        precision_.distance_bits = distance_bits.value_or(kMaxDistanceBits);
        precision_.angle_bits = angle_bits ? *angle_bits : cheapest(&PlanePrecision::angle_bits, kMaxAngleBits);
        if (!distance_bits) precision_.distance_bits = cheapest(&PlanePrecision::distance_bits, kMaxDistanceBits);
        return precision_;
    }

    // Each region keeps its own plane, or skips it for a candidate that costs less.
    [[nodiscard]] std::vector<PlaneCode> choose_codes(const PlaneSyntax& syntax) const {
        const PlaneQuantiser quantiser(geometry_, precision_);
        std::vector<PlaneCode> codes;
        for (int region = 0; region < static_cast<int>(wanted_.size()); ++region) {
            const PlaneMoments& moments = moments_[region];
            const QuantisedPlane own = quantise_plane(wanted_[region], moments, geometry_, precision_, lambda_);
            PlaneCode& code = codes.emplace_back(own.code);
            double least = moments.error(quantiser.plane(own.code)) + lambda_ * own.bits;
            const auto candidates = syntax.candidates(region);
            for (int index = 0; index < static_cast<int>(candidates.size()); ++index) {
                const double cost = moments.error(candidates[index].plane) + lambda_ * kSkipBits * (index + 1);
                if (!(cost < least)) continue;
                least = cost;
                code.candidate = index;
            }
        }
        return codes;
    }

private:
    [[nodiscard]] int cheapest(int PlanePrecision::*bits, int most) const {
        int best = most;
        double least = std::numeric_limits<double>::infinity();
        PlanePrecision trial = precision_;
        for (trial.*bits = 1; trial.*bits <= most; ++(trial.*bits)) {
            double cost = 0;
            for (std::size_t i = 0; i < wanted_.size(); ++i)
                cost += quantise_plane(wanted_[i], moments_[i], geometry_, trial, lambda_).cost;
            if (!(cost < least)) continue;
            least = cost;
            best = trial.*bits;
        }
        return best;
    }

    const ViewGeometry& geometry_;
    double lambda_;
    std::span<const ScenePlane> wanted_;
    std::vector<PlaneMoments> moments_;
    PlanePrecision precision_;
};

}  // namespace

HierarchyEncoder::HierarchyEncoder(Parameters& parameters, int views)
    : settings_{parameters.whole("colour_regions", 1, kMaxSeeds),
                parameters.whole("depth_regions", 1, kMaxSeeds),
                parameters.real("contour_bits", 0, 64).value_or(1.2),
                parameters.real("plane_bits", 0, 1024).value_or(32),
                parameters.whole("ransac_iterations", 0, 256).value_or(16),
                parameters.real("ransac_tolerance", 0, 65535),
                parameters.whole("angle_bits", 1, kMaxAngleBits),
                parameters.whole("distance_bits", 1, kMaxDistanceBits),
                parameters.whole("reference_view", 0, views - 1).value_or((views - 1) / 2)} {}

MethodLayer HierarchyEncoder::operator()(const Guidance& guidance, const Original& original) const {
    const PictureFormat& format = guidance.format;
    const double lambda = lambda_of(original.qp);
    const TreeSettings tree{{settings_.ransac_iterations, settings_.ransac_tolerance.value_or(1 + std::sqrt(lambda))},
                            lambda * settings_.plane_bits,
                            lambda * settings_.contour_bits};
    const std::vector<Segmentation> segmentations = segment_views(guidance);
    const auto colour_regions = [&](int view) {
        return std::min(settings_.colour_regions.value_or(colour_regions_for(format, original.qp)),
                        segmentations[view].seeds.regions());
    };

    std::vector<ViewRegions> views(format.views);
    guidance.pool.run(format.views, [&](int view) {
        const DepthView depth = guidance.view_of(original.depth, view);
        ViewRegions& regions = views[view];
        segmentations[view].with_regions(colour_regions(view)).draw(regions.colour);
        regions.partition = intersect_leaves(regions.colour, colour_regions(view), depth,
                                             settings_.depth_regions.value_or(depth_regions_for(original.qp)));
        const ViewGeometry geometry(format, view);
        const PointSets leaves = points_of(regions.partition, depth, geometry);
        PlaneGroups cut = group_into_planes(leaves, geometry, chain_links(regions.partition, regions.colour), tree);
        regions.partition.regroup(cut.groups);
        regions.planes = std::move(cut.planes);
    });
    if (format.views > 1 && has_cameras(format))
        share_planes(guidance, original.depth, settings_.reference_view, tree, views);

    DepthPlane decoded(original.depth.width, original.depth.height);
    LabelPlane labels(decoded.width(), decoded.height());
    RangeWriter contours;
    RangeWriter coefficients;
    PartitionSyntax partitions;
    PlaneSyntax planes(format, decoded.view(), labels.view());
    for (int view = 0; view < format.views; ++view) {
        const Partition& partition = views[view].partition;
        CrackMap cracks;
        partition.draw(cracks);
        partitions.code(contours, guidance.colour[view], segmentations[view],
                        {colour_regions(view), trace_chains(cracks, views[view].colour), &partition});

        const ViewGeometry geometry(format, view);
        PlaneChooser chooser(views[view], guidance.view_of(original.depth, view), geometry, lambda);
        const PlanePrecision precision = chooser.choose_precision(settings_.angle_bits, settings_.distance_bits);
        planes.start_view(view, partition);
        planes.code_view(coefficients, partition, precision, chooser.choose_codes(planes));
    }

    MethodLayer layer;
    layer.regions = planes.planes();
    layer.partition = contours.finish();
    layer.surfaces = coefficients.finish();
    return layer;
}

}  // namespace segdepth::methods
