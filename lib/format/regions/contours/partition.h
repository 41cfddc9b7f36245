// SPDX-License-Identifier: LGPL-2.1-or-later
// A slice cut into 4-connected regions, held as runs of pixels (format 4.5).
// Regions are numbered in the raster order of their first pixels.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/plane.h"
#include "format/regions/contours/cracks.h"

namespace segdepth {

using Label = std::int32_t;
using LabelPlane = Plane<Label>;

struct Run {
    int begin;
    int end;
    int region;
};

// Bounds a decoder's memory (format 4.5).
inline int max_regions(int width, int height) { return 256 + static_cast<int>(std::int64_t{width} * height / 16); }

class Partition {
public:
    Partition() = default;
    // The connected pieces of equal value.
    explicit Partition(DepthView samples) { assign(samples); }

    void assign(const CrackMap& cracks);
    // Neighbours of equal label share a region.
    void assign(View<const Label> labels);
    void assign(DepthView samples);
    // Neighbours that differ only in their low `shift` bits share a region. With more runs than `most_runs` it gives
    // up, and leaves no partition.
    bool assign_bands(DepthView samples, int shift, std::size_t most_runs);
    void assign_whole(int width, int height);
    // Joins the regions of equal `group`. Each group must be connected, and its number below regions().
    void regroup(std::span<const int> group);

    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int height() const { return static_cast<int>(row_starts_.size()) - 1; }
    [[nodiscard]] int regions() const { return regions_; }
    [[nodiscard]] std::size_t runs() const { return runs_.size(); }
    [[nodiscard]] std::span<const Run> row(int y) const {
        return {runs_.data() + row_starts_[y], runs_.data() + row_starts_[y + 1]};
    }
    [[nodiscard]] int region_at(Point pixel) const;

    void paint(LabelPlane& labels) const;
    void draw(CrackMap& cracks) const;

    // Calls visit(upper, lower, begin, end) for each stretch where a run of row y lies under one of row y - 1.
    template <class Visit>
    void for_each_overlap(int y, Visit visit) const {
        const Run* upper = row(y - 1).data();
        const Run* lower = row(y).data();
        for (int x = 0; x < width_;) {
            const int end = std::min(upper->end, lower->end);
            visit(*upper, *lower, x, end);
            x = end;
            upper += upper->end == end ? 1 : 0;
            lower += lower->end == end ? 1 : 0;
        }
    }

private:
    template <class Split>
    bool find_runs(int width, int height, std::size_t most_runs, Split split);
    void start(int width);
    void end_row() { row_starts_.push_back(static_cast<int>(runs_.size())); }
    template <class Joined>
    void number_regions(Joined joined);

    int width_ = 0;
    int regions_ = 0;
    std::vector<Run> runs_;
    std::vector<int> row_starts_;
};

}  // namespace segdepth
