// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/partition.h"

#include <algorithm>
#include <limits>

#include "base/union_find.h"
#include "format/regions/contours/run_kernels.h"

namespace segdepth {
namespace {

constexpr std::size_t kAnyRuns = std::numeric_limits<std::size_t>::max();

}  // namespace

void Partition::start(int width) {
    width_ = width;
    runs_.clear();
    row_starts_.assign(1, 0);
}

// split(y, begins) works as the kernels of RunKernels do. Each run's `region` becomes its own index.
template <class Split>
bool Partition::find_runs(int width, int height, std::size_t most_runs, Split split) {
    start(width);
    std::vector<int> bounds(width + 1);
    for (int y = 0; y < height && runs_.size() <= most_runs; ++y) {
        const int count = 1 + split(y, &bounds[1]);
        bounds[count] = width;
        const int first = static_cast<int>(runs_.size());
        for (int i = 0; i < count; ++i) runs_.emplace_back() = {bounds[i], bounds[i + 1], first + i};
        end_row();
    }
    return runs_.size() <= most_runs;
}

template <class Joined>
void Partition::number_regions(Joined joined) {
    UnionFind sets(static_cast<int>(runs_.size()));
    for (int y = 1; y < height(); ++y) {
        for_each_overlap(y, [&](const Run& upper, const Run& lower, int x, int /*end*/) {
            if (joined(x, y)) sets.join(upper.region, lower.region);
        });
    }
    regions_ = 0;
    for (int i = 0; i < sets.size(); ++i) runs_[i].region = sets.is_root(i) ? regions_++ : runs_[sets.root(i)].region;
}

void Partition::assign(const CrackMap& cracks) {
    const RunKernels& kernels = run_kernels();
    find_runs(cracks.width(), cracks.height(), kAnyRuns,
              [&](int y, int* begins) { return kernels.split_at_marks(cracks.row(y), width_, 1 << kSouth, begins); });
    number_regions([&](int x, int y) { return !cracks.has({x, y}, kEast); });
}

void Partition::assign(View<const Label> labels) {
    const RunKernels& kernels = run_kernels();
    find_runs(labels.width, labels.height, kAnyRuns,
              [&](int y, int* begins) { return kernels.split_labels(labels.row(y), width_, begins); });
    number_regions([&](int x, int y) { return labels(x, y) == labels(x, y - 1); });
}

void Partition::assign(DepthView samples) { assign_bands(samples, 0, kAnyRuns); }

bool Partition::assign_bands(DepthView samples, int shift, std::size_t most_runs) {
    const RunKernels& kernels = run_kernels();
    const auto split = [&](int y, int* begins) { return kernels.split_samples(samples.row(y), width_, shift, begins); };
    if (!find_runs(samples.width, samples.height, most_runs, split)) return false;
    number_regions([&](int x, int y) { return (samples(x, y) ^ samples(x, y - 1)) >> shift == 0; });
    return true;
}

void Partition::assign_whole(int width, int height) {
    start(width);
    for (int y = 0; y < height; ++y) {
        runs_.push_back({0, width, 0});
        end_row();
    }
    regions_ = 1;
}

void Partition::regroup(std::span<const int> group) {
    std::vector<int> numbers(regions_, -1);
    regions_ = 0;
    int kept = 0;
    int next = 0;
    for (int y = 0; y < height(); ++y) {
        for (; next < row_starts_[y + 1]; ++next) {
            Run run = runs_[next];
            int& number = numbers[group[run.region]];
            if (number < 0) number = regions_++;
            run.region = number;
            if (run.begin > 0 && runs_[kept - 1].region == number) {
                runs_[kept - 1].end = run.end;
            } else {
                runs_[kept++] = run;
            }
        }
        row_starts_[y + 1] = kept;
    }
    runs_.resize(kept);
}

int Partition::region_at(Point pixel) const {
    const auto runs = row(pixel.y);
    return std::partition_point(runs.begin(), runs.end(), [&](const Run& run) { return run.end <= pixel.x; })->region;
}

void Partition::paint(LabelPlane& labels) const {
    labels.resize(width_, height());
    for (int y = 0; y < height(); ++y) {
        for (const Run& run : row(y)) std::fill(labels.row(y) + run.begin, labels.row(y) + run.end, run.region);
    }
}

void Partition::draw(CrackMap& cracks) const {
    cracks.reset(width_, height());
    for (int y = 0; y < height(); ++y) {
        for (const Run& run : row(y).subspan(1)) cracks.draw({run.begin, y}, kSouth);
        if (y == 0) continue;
        for_each_overlap(y, [&](const Run& upper, const Run& lower, int begin, int end) {
            if (upper.region == lower.region) return;
            for (int x = begin; x < end; ++x) cracks.draw({x, y}, kEast);
        });
    }
}

}  // namespace segdepth
