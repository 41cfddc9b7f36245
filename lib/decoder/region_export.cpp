// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/region_export.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

namespace segdepth {
namespace {

constexpr std::uint32_t kUnlabelled = ~std::uint32_t{0};

class Exporter {
public:
    explicit Exporter(const LayerDecoder& layer) : layer_(layer), store_(layer.store()), format_(store_.format()) {
        result_.labels.assign(format_.width, format_.height * format_.views, kUnlabelled);
    }

    RegionExport run() {
        for (view_ = 0; view_ < format_.views; ++view_) {
            labels_ = result_.labels.view().rows(view_ * format_.height, format_.height);
            const ViewTransfer* transfer = store_.transfer_to(view_);
            if (transfer != nullptr) warp_view(store_.view(view_ - 1), *transfer, origins_, warped_);
            const auto first_new = static_cast<std::uint32_t>(result_.surfaces.size());
            for (int index = 0; index < store_.slices(); ++index) {
                const SliceDecoder& slice = layer_.slice(view_, index);
                if (slice.kind() == SliceKind::regions)
                    label_regions(slice, band_of(format_.height, store_.slices(), index).top);
            }
            for (int y = 0; y < format_.height; ++y) {
                for (int x = 0; x < format_.width; ++x) {
                    if (labels_(x, y) == kUnlabelled) label_piece({x, y});
                }
            }
            if (transfer != nullptr) adopt_earlier_labels(first_new);
        }
        return std::move(result_);
    }

private:
    std::uint32_t add(double area, int order, bool predicted, const Polynomial& polynomial) {
        result_.surfaces.push_back({view_, static_cast<int>(area), order, predicted, polynomial.about({}).terms});
        return static_cast<std::uint32_t>(result_.surfaces.size() - 1);
    }

    [[nodiscard]] std::uint32_t earlier_label(int origin) const {
        return result_.labels.row((view_ - 1) * format_.height)[origin];
    }

    // A region predicted from the view before takes that view's labels outright, since the stream says that it is the
    // same surface. adopt_earlier_labels() has to guess from the samples, and misses one whose offset is large.
    void label_regions(const SliceDecoder& slice, int top) {
        const RegionSlice& regions = slice.regions();
        const int warped_reference = slice.prediction().inter_view ? (slice.prediction().temporal ? 2 : 1) : -1;
        std::vector<std::uint32_t> numbers(regions.surfaces.size(), kUnlabelled);
        for (std::size_t region = 0; region < numbers.size(); ++region) {
            Surface surface = regions.surfaces[region];
            surface.polynomial.origin.y += top;
            if (surface.reference == 0)
                numbers[region] = add(regions.shapes[region].area(), surface.order, false, surface.polynomial);
        }
        for (int y = top; y < top + regions.partition.height(); ++y) {
            for (const Run& run : regions.partition.row(y - top)) {
                const bool warped = regions.surfaces[run.region].reference == warped_reference;
                for (int x = run.begin; x < run.end; ++x) {
                    const int origin = warped ? origins_(x, y) : -1;
                    labels_(x, y) = origin >= 0 ? earlier_label(origin) : numbers[run.region];
                }
            }
        }
    }

    [[nodiscard]] bool continuous(int a, int b) const {
        if (a == format_.invalid || b == format_.invalid) return a == b;
        return std::abs(a - b) <= 2 + std::min(a, b) / 64;
    }

    void label_piece(Point first) {
        const DepthView depth = store_.view(view_);
        const auto label = static_cast<std::uint32_t>(result_.surfaces.size());
        ShapeMoments moments;
        Terms products{};
        labels_(first.x, first.y) = label;
        for (pending_.assign(1, first); !pending_.empty();) {
            const Point at = pending_.back();
            pending_.pop_back();
            const Point offset = at - first;
            moments.add_run(offset.x, offset.x + 1, offset.y);
            const Terms terms = monomials(offset.x, offset.y);
            for (int i = 0; i < kTerms; ++i) products[i] += terms[i] * depth(at.x, at.y);
            for (const Point step : kSteps) {
                const Point next = at + step;
                if (!depth.contains(next.x, next.y) || labels_(next.x, next.y) != kUnlabelled) continue;
                if (!continuous(depth(at.x, at.y), depth(next.x, next.y))) continue;
                labels_(next.x, next.y) = label;
                pending_.push_back(next);
            }
        }
        int index = 0;
        while (index + 1 < store_.slices() && band_of(format_.height, store_.slices(), index + 1).top <= first.y)
            ++index;
        const Basis basis(moments);
        add(moments.sums[0], 2, layer_.slice(view_, index).kind() != SliceKind::samples,
            {first, basis.expand(basis.project(products))});
    }

    // The label that the view before gives this pixel, if it sees the same surface there.
    [[nodiscard]] std::uint32_t shared_label(int x, int y) const {
        const bool shared = origins_(x, y) >= 0 && continuous(warped_(x, y), store_.view(view_)(x, y));
        return shared ? earlier_label(origins_(x, y)) : kUnlabelled;
    }

    // A region that was coded afresh may still be one that the view before shows. If half of it is, its shared pixels
    // take that view's labels, and the rest the commonest of those.
    void adopt_earlier_labels(std::uint32_t first_new) {
        std::vector<std::map<std::uint32_t, int>> votes(result_.surfaces.size() - first_new);
        for (int y = 0; y < format_.height; ++y) {
            for (int x = 0; x < format_.width; ++x) {
                if (labels_(x, y) >= first_new) ++votes[labels_(x, y) - first_new][shared_label(x, y)];
            }
        }
        std::vector<std::uint32_t> numbers;
        std::uint32_t kept = first_new;
        for (std::map<std::uint32_t, int>& tally : votes) {
            const RegionSurface surface = result_.surfaces[first_new + numbers.size()];
            const bool known = 2 * std::exchange(tally[kUnlabelled], 0) <= surface.area;
            const auto commonest = std::ranges::max_element(tally, {}, [](const auto& vote) { return vote.second; });
            if (known && commonest->second > 0) {
                numbers.push_back(commonest->first);
            } else {
                result_.surfaces[kept] = surface;
                numbers.push_back(kept++);
            }
        }
        result_.surfaces.resize(kept);
        for (int y = 0; y < format_.height; ++y) {
            for (int x = 0; x < format_.width; ++x) {
                if (labels_(x, y) < first_new) continue;
                const std::uint32_t number = numbers[labels_(x, y) - first_new];
                const std::uint32_t shared = number < first_new ? shared_label(x, y) : kUnlabelled;
                labels_(x, y) = shared != kUnlabelled ? shared : number;
            }
        }
    }

    const LayerDecoder& layer_;
    const PictureStore& store_;
    const PictureFormat& format_;
    RegionExport result_;
    int view_ = 0;
    View<std::uint32_t> labels_;
    WarpOrigins origins_;
    DepthPlane warped_;
    std::vector<Point> pending_;
};

}  // namespace

RegionExport export_regions(const LayerDecoder& layer) { return Exporter(layer).run(); }

}  // namespace segdepth
