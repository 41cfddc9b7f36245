#include "picture/region_export.h"

#include <algorithm>
#include <cstdlib>

namespace segdepth {
namespace {

constexpr std::uint32_t kUnlabelled = ~std::uint32_t{0};

class Exporter {
public:
    explicit Exporter(const PictureStore& store) : store_(store), format_(store.format()) {
        result_.labels.assign(format_.width, format_.height * format_.views, kUnlabelled);
    }

    RegionExport run() {
        for (view_ = 0; view_ < format_.views; ++view_) {
            labels_ = result_.labels.view().rows(view_ * format_.height, format_.height);
            if (const ViewTransfer* transfer = store_.transfer_to(view_))
                warp_view(store_.view(view_ - 1), *transfer, origins_, warped_);
            for (int index = 0; index < store_.slices(); ++index) {
                const SliceCoder& slice = store_.slice(view_, index);
                if (slice.kind == SliceKind::regions)
                    label_regions(slice, band_of(format_.height, store_.slices(), index).top);
            }
            for (int y = 0; y < format_.height; ++y) {
                for (int x = 0; x < format_.width; ++x) {
                    if (labels_(x, y) == kUnlabelled) label_piece({x, y});
                }
            }
        }
        return std::move(result_);
    }

private:
    std::uint32_t add(double area, int order, bool predicted, const Polynomial& polynomial) {
        result_.surfaces.push_back({view_, static_cast<int>(area), order, predicted, polynomial.about({}).terms});
        return static_cast<std::uint32_t>(result_.surfaces.size() - 1);
    }

    void label_regions(const SliceCoder& slice, int top) {
        const RegionSlice& regions = slice.regions;
        const int warped_reference = slice.prediction.inter_view ? (slice.prediction.temporal ? 2 : 1) : -1;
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
                    labels_(x, y) =
                        origin >= 0 ? result_.labels.row((view_ - 1) * format_.height)[origin] : numbers[run.region];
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
        add(moments.sums[0], 2, store_.slice(view_, index).kind != SliceKind::samples,
            {first, basis.expand(basis.project(products))});
    }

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

RegionExport export_regions(const PictureStore& store) { return Exporter(store).run(); }

}  // namespace segdepth
