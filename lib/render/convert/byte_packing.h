// SPDX-License-Identifier: LGPL-2.1-or-later
// Depth whose bytes are spread over the channels of an 8-bit picture.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "render/sample_meaning.h"
#include "segdepth/tools.h"

namespace segdepth {

class BytePacking {
public:
    // `order` names the channels from the highest byte to the lowest, out of r, g, b, y (grey) and a. "float_" before
    // four of them makes the bytes an IEEE float. `option` is its name in messages.
    BytePacking(std::string_view order, std::string_view option);

    [[nodiscard]] SampleType type() const { return {8 * static_cast<int>(channels_.size()), is_float_}; }
    [[nodiscard]] bool uses(char channel) const { return channels_.find(channel) != std::string::npos; }

    // Integers above 2^24 are rounded to the nearest float.
    void unpack(const SegdepthDepthMap& packed, Plane<float>& values) const;

    // The values must fit type(). Colour channels that hold no byte become 0.
    void pack_row(std::span<const double> values, int y, const SegdepthDepthMap& packed) const;

private:
    void check(const SegdepthDepthMap& packed) const;

    std::string channels_;
    bool is_float_;
};

}  // namespace segdepth
