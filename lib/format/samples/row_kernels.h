// SPDX-License-Identifier: LGPL-2.1-or-later
// Whole-row work of the sample coder, with run-time dispatch. Every version gives the results of the plain one.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/plane.h"

namespace segdepth::samples {

// A context of format 7.8.2 is left + kLeftContexts * (near + kNearContexts * rest).
inline constexpr int kLeftContexts = 16;
inline constexpr int kNearContexts = 32;
inline constexpr int kAboveContexts = kNearContexts * 27;

struct RankRows {
    const Sample* row;  // of a padded plane
    std::ptrdiff_t stride;
    int width;
};

struct RowKernels {
    // These touch exactly `count` elements. mark_equal says whether it marked any; compare gives the sign of a - b.
    bool (*mark_equal)(const Sample* samples, int count, Sample value, std::uint8_t* marks);
    void (*copy_marked)(const Sample* from, const std::uint8_t* marks, int count, Sample* to);
    void (*compare)(const Sample* a, const Sample* b, int count, std::int16_t* signs);
    void (*fill)(Sample* to, int count, Sample value);

    // These work on padded rows, and may touch 31 elements too many. `busy` is 0 where a run may pass, else 1.
    // `before` and `old_slopes` describe the previous picture, and may be null.
    void (*mark_outlines)(const std::uint8_t* above, const std::uint8_t* before, int width, std::uint8_t* busy);
    void (*mark_relief)(const RankRows& rows, const Sample* before, int reach, std::uint8_t* busy);
    void (*describe_above)(const RankRows& rows, const std::int16_t* old_slopes, std::uint16_t* contexts,
                           std::uint8_t* busy);
};

const RowKernels& row_kernels();
extern const RowKernels kPlainRowKernels;

}  // namespace segdepth::samples
