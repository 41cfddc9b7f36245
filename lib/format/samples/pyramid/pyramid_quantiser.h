// SPDX-License-Identifier: LGPL-2.1-or-later
// The steps of the pyramid's corrections, and how they follow the value table (format 7.11).
#pragma once

#include <algorithm>
#include <vector>

#include "format/entropy/models.h"
#include "format/samples/hole_mask.h"
#include "format/samples/pyramid/pyramid_node.h"
#include "format/samples/value_table.h"

namespace segdepth::samples {

struct PyramidHeader {
    int step = 16;       // of the finest pass, in sixteenths of a sample
    int shrink = 16;     // the next coarser pass keeps this many sixteenths of the step, later ones fewer
    int calm = 0;        // the most unrest in a run, in eighths of the step
    int sparse_gap = 0;  // where the table's values are at least this far apart, only they are used
    bool temporal = false;

    static constexpr int kLargestStep = 1 << 20;

    [[nodiscard]] int step_of(int pass) const {
        int result = step;
        for (int i = 0; i < std::min(pass, 10); ++i) result = result * std::max(shrink - i / 3, 11) / 16;
        return std::max(result, 1 << kFraction);
    }
    template <class Coder>
    void code(Coder& coder, const SampleContext& context) {
        step = NumberModel().code(coder, step);
        check_stream(step <= kLargestStep, "sample step out of range");
        shrink = static_cast<int>(code_bits(coder, shrink - 1, 4)) + 1;
        calm = static_cast<int>(code_bits(coder, calm, 4));
        sparse_gap = NumberModel().code(coder, sparse_gap);
        temporal = !context.previous.empty() && coder.bit(temporal, kEven);
    }
};

// The values that corrections of one prediction reach: even steps, or the entries of a sparse table.
struct Ladder {
    int start = 0;  // in sixteenths
    int unit = 0;
    int top = 0;
    const ValueTable* table = nullptr;
    int rank = 0;

    [[nodiscard]] int at(int steps) const {
        if (table != nullptr)
            return (*table)[std::clamp(rank + steps, 0, static_cast<int>(table->size()) - 1)] << kFraction;
        return static_cast<int>(std::clamp<std::int64_t>(start + std::int64_t{steps} * unit, 0, top));
    }
};

struct PyramidSlice {
    const SampleContext& context;
    PyramidHeader header;
    const HoleMask& holes;
    const ValueTable& table;
    const std::vector<Sample>& rank_of;
};

class Ladders {
public:
    explicit Ladders(const PyramidSlice& slice);

    [[nodiscard]] int top() const { return top_; }
    [[nodiscard]] bool any_sparse() const { return !reserved_.empty(); }
    [[nodiscard]] Ladder from(int centre, int step) const {
        if (!any_sparse()) return {centre, step, top_};
        const int rank = slice_.rank_of[to_sample(centre)];
        if (units_[rank] == 0) return {centre, step, top_};
        return {slice_.table[rank] << kFraction, units_[rank], top_, &slice_.table, rank};
    }
    // If any entry is sparse: for each sample value, which predictions that round to it cannot stand as they are, and
    // so stop a run. 0: none. 1: those with a fraction. 2: all.
    [[nodiscard]] const std::uint8_t* reserved() const { return reserved_.data(); }

private:
    const PyramidSlice& slice_;
    int top_;
    std::vector<int> units_;  // for each rank; 0 where the table is dense
    std::vector<std::uint8_t> reserved_;
};

}  // namespace segdepth::samples
