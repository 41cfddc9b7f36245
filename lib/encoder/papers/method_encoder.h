// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes a picture into the guided layer of one published method.
#pragma once

#include <memory>
#include <span>

#include "encoder/control/picture_encoder.h"

namespace segdepth {

class MethodEncoder {
public:
    // Throws Fault::invalid_argument for a parameter that the method lacks or a value out of its range.
    MethodEncoder(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool);
    ~MethodEncoder();

    // `source` has its holes filled, and `base` is what a decoder has before the layer. Both have their views stacked.
    Bytes encode(DepthView source, DepthView base, std::span<const ColourPicture> colour, int qp);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace segdepth
