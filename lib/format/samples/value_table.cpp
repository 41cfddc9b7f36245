// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/value_table.h"

#include <algorithm>
#include <array>

#include "format/entropy/models.h"
#include "format/samples/row_kernels.h"

namespace segdepth::samples {
namespace {

// Gaps change slowly and rounding makes them alternate, so each is coded against the last, given the last change.
template <class Coder>
void code_values(Coder& coder, const SampleContext& context, ValueTable& values) {
    const int limit = 1 << context.bit_depth;
    const int count = NumberModel().code(coder, static_cast<int>(values.size()));
    check_stream(count <= limit, "too many table values");
    values.resize(count);
    struct GapModel {
        BitModel same, smaller;
        NumberModel size;
    };
    std::array<std::array<GapModel, 3>, 5> models;
    int value = -1;
    int gap = 1;
    int trend = 0;
    for (Sample& entry : values) {
        GapModel& model = models[std::min(static_cast<int>(std::bit_width(gap + 0U)) - 1, 4)][trend];
        const int wanted = entry - value;
        if (model.same.code(coder, wanted == gap)) {
            trend = 0;
        } else {
            trend = gap > 1 && model.smaller.code(coder, wanted < gap) ? 1 : 2;
            const int size = model.size.code(coder, std::abs(wanted - gap) - 1) + 1;
            gap += trend == 1 ? -size : size;
        }
        value += gap;
        check_written<Coder>(value == entry, "table values are out of order");
        check_stream(gap > 0 && value < limit && value != context.invalid, "table value out of range");
        entry = static_cast<Sample>(value);
    }
}

}  // namespace

void change_table(const TableChange& change, ValueTable& table) {
    if (change.restart) table.clear();
    if (change.added.empty()) return;
    ValueTable merged(table.size() + change.added.size());
    std::ranges::merge(table, change.added, merged.begin());
    check_stream(std::ranges::adjacent_find(merged) == merged.end(), "table value sent twice");
    table = std::move(merged);
}

template <class Coder>
void code_table(Coder& coder, const SampleContext& context, TableChange change, ValueTable& table) {
    change.restart = !table.empty() && coder.bit(change.restart, kEven / 8);
    code_values(coder, context, change.added);
    change_table(change, table);
    check_stream(!table.empty(), "empty value table");
}

template void code_table(RangeWriter&, const SampleContext&, TableChange, ValueTable&);
template void code_table(RangeReader&, const SampleContext&, TableChange, ValueTable&);

std::vector<Sample> nearest_ranks(const ValueTable& table) {
    std::vector<Sample> ranks(1 << 16);
    std::size_t first = 0;
    for (std::size_t rank = 0; rank < table.size(); ++rank) {
        const std::size_t end = rank + 1 < table.size() ? (table[rank] + table[rank + 1]) / 2 + 1 : ranks.size();
        row_kernels().fill(&ranks[first], static_cast<int>(end - first), static_cast<Sample>(rank));
        first = end;
    }
    return ranks;
}

void look_up(const Sample* indices, int count, const Sample* table, Sample* to) {
#pragma GCC unroll 8
    for (int x = 0; x < count; ++x) to[x] = table[indices[x]];
}

}  // namespace segdepth::samples
