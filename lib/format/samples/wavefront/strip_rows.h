// SPDX-License-Identifier: LGPL-2.1-or-later
// Between the rows of a slice and the columns of its strips. Whole rows enter and leave, so the loops over them are
// long.
#pragma once

#include "format/samples/aligned_vector.h"
#include "format/samples/wavefront/wavefront_kernels.h"

namespace segdepth::samples {

// The rows that some strip is in.
class RowRing {
public:
    explicit RowRing(const Strips& strips) : rows_(strips.count() * strips.strip_width() + kTile, kStrips) {}

    [[nodiscard]] Sample* row(int y) { return rows_.row(y & (kStrips - 1)); }

private:
    Plane<Sample> rows_;
};

// For each step: fill row(step) if the slice has it, call gather(), and read the columns.
class StripInput {
public:
    explicit StripInput(const Strips& strips)
        : strips_(strips), ring_(strips), columns_(strips.strip_width() + kTile) {}

    [[nodiscard]] Sample* row(int y) { return ring_.row(y); }
    [[nodiscard]] const StripValues* column(int x) const { return &columns_[x]; }
    void gather(int step) {
        const auto row_of = [&](int y) -> const Sample* { return ring_.row(y); };
        kernels_.gather(strips_.starts(step, row_of), strips_.strip_width(), columns_.data());
    }

private:
    const WavefrontKernels& kernels_ = wavefront_kernels();
    const Strips& strips_;
    RowRing ring_;
    AlignedVector<StripValues> columns_;
};

}  // namespace segdepth::samples
