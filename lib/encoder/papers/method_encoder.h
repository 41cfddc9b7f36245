// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes a picture into the guided layer of one published method.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>

#include "base/bytes.h"
#include "base/thread_pool.h"
#include "model/colour_picture.h"
#include "model/picture.h"

namespace segdepth {

using MethodParameters = std::map<std::string, double>;

class MethodEncoder {
public:
    // Throws Fault::invalid_argument for a parameter that the method lacks or a value out of its range.
    MethodEncoder(const PictureFormat& format, Method method, const MethodParameters& parameters, ThreadPool& pool);
    ~MethodEncoder();

    // `source` has its holes filled, and `base` is what a decoder has before the layer. Both have their views stacked.
    Bytes encode(DepthView source, DepthView base, std::span<const ColourPicture> colour, int qp);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace segdepth
