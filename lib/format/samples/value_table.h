// SPDX-License-Identifier: LGPL-2.1-or-later
// The sorted values that a slice may use (format 7.5). Sensors use few of theirs, so samples are coded as ranks in it.
#pragma once

#include <vector>

#include "base/plane.h"
#include "format/samples/sample_coder.h"

namespace segdepth::samples {

using ValueTable = std::vector<Sample>;

struct TableChange {
    bool restart = false;  // forget the old values
    ValueTable added;      // sorted; none is in the table already, none is the invalid value
};

void change_table(const TableChange& change, ValueTable& table);

// Codes the change and applies it. The table is never empty afterwards.
template <class Coder>
void code_table(Coder& coder, const SampleContext& context, TableChange change, ValueTable& table);

// For every 16-bit value, the rank of the nearest entry; the lower one on a tie.
std::vector<Sample> nearest_ranks(const ValueTable& table);

// to[x] = table[indices[x]], which turns ranks into values or the reverse.
void look_up(const Sample* indices, int count, const Sample* table, Sample* to);

}  // namespace segdepth::samples
