// SPDX-License-Identifier: LGPL-2.1-or-later
// The fields that every method's guided layer has (format 11.1), and what its coders are given.
#pragma once

#include <span>

#include "base/bytes.h"
#include "base/thread_pool.h"
#include "model/colour_picture.h"
#include "model/picture.h"

namespace segdepth::methods {

// Each stage has its own bytes, so that their sizes are known without the colour.
struct MethodLayer {
    int qp = 0;
    int regions = 0;  // for reports only
    Bytes parameters;
    Bytes partition;
    Bytes surfaces;
    Bytes residual;
};

Bytes write_layer(const MethodLayer& layer);
MethodLayer read_layer(ByteSpan bytes);

// What encoder and decoder both have.
struct Guidance {
    const PictureFormat& format;
    std::span<const ColourPicture> colour;
    ThreadPool& pool;

    template <class T>
    [[nodiscard]] View<T> view_of(View<T> stacked, int view) const {
        return stacked.rows(view * format.height, format.height);
    }
};

// What only the encoder has. The views are stacked.
struct Original {
    DepthView depth;  // with its holes filled
    DepthView base;
    int qp = 0;
};

}  // namespace segdepth::methods
