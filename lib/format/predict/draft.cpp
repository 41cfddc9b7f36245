// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/draft.h"

#include "base/field_math.h"
#include "format/predict/draft_kernels.h"

namespace segdepth {

void Draft::assign(DepthView samples, ThreadPool& pool) {
    resize(samples.width, samples.height);
    for_each_strip(pool, width(), height(), [&](Strip strip) {
        for (int y = strip.top(); y < std::min(strip.top() + kCell, height()); ++y)
            draft_kernels().widen(samples.row(y), width(), pixels.row(y));
        complete(strip.row);
    });
}

void Draft::complete(int row) {
    for (int y = row * kCell; y < std::min((row + 1) * kCell, height()); ++y) pixels.repeat_ends(y);
    draft_kernels().cell_means(pixels, {row, 0, width()}, cells.row(row));
    cells.repeat_ends(row);
}

void measure_bends(const Draft& picture, Field& scratch, Field& bends) {
    blur(picture.cells, 1, scratch);
    absolute_difference(scratch, picture.cells, scratch);
    blur(scratch, 1, bends);
}

}  // namespace segdepth
