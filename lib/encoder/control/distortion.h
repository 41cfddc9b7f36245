// SPDX-License-Identifier: LGPL-2.1-or-later
// The measure by which the encoder compares ways to code the same pixels.
#pragma once

#include "encoder/regions/block_kernels.h"
#include "encoder/regions/rendered_error.h"

namespace segdepth {

// The squared error, or with `rendered` that of the rendered view. `top` is the first row's place in its view.
inline double distortion_of(DepthView source, DepthView decoded, const RenderedError* rendered, int top) {
    const BlockKernels& kernels = block_kernels();
    double error = 0;
    for (int y = 0; y < decoded.height; ++y) {
        const Sample* wanted = source.row(y);
        const Sample* row = decoded.row(y);
        if (rendered == nullptr) {
            error += static_cast<double>(kernels.compare_row(wanted, row, decoded.width));
        } else {
            for (int x = 0; x < decoded.width; ++x) error += (*rendered)({x, top + y}, row[x]);
        }
    }
    return error;
}

}  // namespace segdepth
