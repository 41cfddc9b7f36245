// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/partition.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "base/union_find.h"

namespace segdepth {

void Partition::start(int width) {
    width_ = width;
    runs_.clear();
    row_starts_.assign(1, 0);
}

// Until then, each run's `region` is its own index.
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
    constexpr std::uint64_t kSouthOfEight = 0x0101010101010101ULL << kSouth;
    start(cracks.width());
    for (int y = 0; y < cracks.height(); ++y) {
        const std::uint8_t* row = cracks.row(y);
        int begin = 0;
        int x = 1;
        for (; x + 8 <= width_ && std::endian::native == std::endian::little; x += 8) {
            std::uint64_t eight = 0;
            std::memcpy(&eight, row + x, 8);
            for (eight &= kSouthOfEight; eight != 0; eight &= eight - 1) {
                const int end = x + std::countr_zero(eight) / 8;
                add_run(std::exchange(begin, end), end);
            }
        }
        for (; x <= width_; ++x) {  // the right border ends the last run
            if ((row[x] >> kSouth & 1) != 0) add_run(std::exchange(begin, x), x);
        }
        end_row();
    }
    number_regions([&](int x, int y) { return !cracks.has({x, y}, kEast); });
}

template <class Value>
void Partition::assign_equal(View<const Value> labels) {
    start(labels.width);
    for (int y = 0; y < labels.height; ++y) {
        const Value* row = labels.row(y);
        for (int begin = 0; begin < width_;) {
            int end = begin + 1;
            while (end + 4 <= width_ && std::memcmp(row + end - 1, row + end, 4 * sizeof(Value)) == 0) end += 4;
            while (end < width_ && row[end] == row[begin]) ++end;
            add_run(begin, end);
            begin = end;
        }
        end_row();
    }
    number_regions([&](int x, int y) { return labels(x, y) == labels(x, y - 1); });
}

void Partition::assign(View<const Label> labels) { assign_equal(labels); }

void Partition::assign(DepthView samples) { assign_equal(samples); }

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
