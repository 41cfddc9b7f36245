// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/hierarchy/multiview_search.h"

#include <algorithm>

#include "format/predict/view_warp.h"

namespace segdepth::methods {
namespace {

constexpr int kNoLeaf = -1;

// The leaves of the hierarchy: every view's regions that are not occluded, as the reference view sees them.
class Leaves {
public:
    Leaves(const PictureFormat& format, int reference)
        : format_(format), reference_(reference), geometry_(format, reference) {}

    // Gives each region's leaf.
    std::vector<int> add_view(int view, DepthView depth, const ViewRegions& regions) {
        const ViewGeometry geometry(format_, view);
        const PointSets own = points_of(regions.partition, depth, geometry);
        LabelPlane seen = project(view, depth, regions.partition);
        std::vector<int> visible(own.sets(), 0);
        for (std::size_t i = 0; i < seen.area(); ++i) {
            if (seen[i] != kNoLeaf) ++visible[seen[i]];
        }

        const Reprojection towards(geometry.camera(), geometry_.camera());
        std::vector<int> leaves(own.sets(), kNoLeaf);
        for (int region = 0; region < own.sets(); ++region) {
            if (2 * visible[region] >= static_cast<int>(own[region].size()))
                leaves[region] = add_leaf(own[region], towards);
        }
        for (const Link& link : chain_links(regions.partition, regions.colour))
            connect(leaves[link.a], leaves[link.b], link.weight);
        for (std::size_t i = 0; i < seen.area(); ++i) seen[i] = seen[i] != kNoLeaf ? leaves[seen[i]] : kNoLeaf;
        for (const LabelPlane& earlier : projections_) {
            for (std::size_t i = 0; i < seen.area(); ++i) {
                if (i == 0 || seen[i] != seen[i - 1] || earlier[i] != earlier[i - 1]) connect(earlier[i], seen[i], 0);
            }
        }
        projections_.push_back(std::move(seen));
        return leaves;
    }

    PlaneGroups group(const TreeSettings& settings) {
        tidy_links(links_, points_.sets());
        return group_into_planes(points_, geometry_, links_, settings);
    }

private:
    // Each pixel of the reference view takes the region of the nearest point that falls on it.
    [[nodiscard]] LabelPlane project(int view, DepthView depth, const Partition& partition) const {
        LabelPlane labels;
        partition.paint(labels);
        if (view == reference_) return labels;
        WarpOrigins origins;
        DepthPlane warped;
        warp_view(depth,
                  ViewTransfer(format_.cameras[view], format_.cameras[reference_],
                               {format_.width, format_.height, format_.bit_depth, -1}),
                  origins, warped);
        for (std::size_t i = 0; i < origins.area(); ++i) origins[i] = origins[i] >= 0 ? labels[origins[i]] : kNoLeaf;
        return origins;
    }

    // The weights keep errors in the samples of the point's own view, for planes that face both cameras alike.
    int add_leaf(std::span<const ScenePoint> points, const Reprojection& towards) {
        const std::size_t first = points_.points.size();
        for (const ScenePoint& point : points) {
            const auto [x, y, scale] = towards.project(point.x, point.y, point.nearness);
            if (!(scale > 1e-3 && scale < 1e3 && std::abs(x) + std::abs(y) < 1e6 * scale)) continue;
            points_.points.push_back({static_cast<float>(x / scale), static_cast<float>(y / scale),
                                      static_cast<float>(point.nearness / scale),
                                      static_cast<float>(point.weight * scale * scale)});
        }
        if (points_.points.size() == first) return kNoLeaf;
        points_.starts.push_back(static_cast<int>(points_.points.size()));
        return points_.sets() - 1;
    }

    void connect(int a, int b, int weight) {
        if (a != kNoLeaf && b != kNoLeaf) links_.push_back({a, b, weight});
    }

    const PictureFormat& format_;
    int reference_;
    ViewGeometry geometry_;
    PointSets points_;
    std::vector<Link> links_;
    std::vector<LabelPlane> projections_;
};

}  // namespace

std::vector<Link> chain_links(const Partition& partition, const CrackMap& colour) {
    return find_links(partition, [&](Point at, int direction) { return colour.has(at, direction) ? 0 : 1; });
}

void share_planes(const Guidance& guidance, DepthView depth, int reference, const TreeSettings& settings,
                  std::span<ViewRegions> views) {
    const PictureFormat& format = guidance.format;
    Leaves leaves(format, reference);
    std::vector<std::vector<int>> leaves_of(format.views);
    for (int view = 0; view < format.views; ++view)
        leaves_of[view] = leaves.add_view(view, guidance.view_of(depth, view), views[view]);
    const PlaneGroups shared = leaves.group(settings);

    std::vector<bool> needed_later(shared.planes.size(), false);
    for (int view = format.views - 1; view >= 0; --view) {
        Partition& partition = views[view].partition;
        const auto group_of = [&](int region) {
            return leaves_of[view][region] != kNoLeaf ? shared.groups[leaves_of[view][region]] : -1;
        };
        UnionFind sets(partition.regions());
        for (const Link& link : find_links(partition)) {
            if (group_of(link.a) >= 0 && group_of(link.a) == group_of(link.b)) sets.join(link.a, link.b);
        }
        const std::vector<int> merged = sets.groups();
        partition.regroup(merged);

        const Reprojection towards(ViewGeometry(format, view).camera(), ViewGeometry(format, reference).camera());
        std::vector<ScenePlane> planes;
        for (int region = 0; region < static_cast<int>(merged.size()); ++region) {
            const int group = group_of(region);
            const bool joins_another = merged[region] < static_cast<int>(planes.size());
            if (!joins_another) planes.push_back(views[view].planes[region]);
            if (joins_another || (group >= 0 && needed_later[group]))
                planes[merged[region]] = seen_from_here(shared.planes[group], towards);
        }
        views[view].planes = std::move(planes);
        for (const int leaf : leaves_of[view]) {
            if (leaf != kNoLeaf) needed_later[shared.groups[leaf]] = true;
        }
    }
}

}  // namespace segdepth::methods
