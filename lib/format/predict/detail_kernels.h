// SPDX-License-Identifier: LGPL-2.1-or-later
// The channels of detail atoms (format 13.6). Each is made from the picture where it is needed, and is never kept.
#pragma once

#include <cstdint>

#include "format/predict/strip.h"

namespace segdepth {

enum class Channel : std::uint8_t { offset, slope, softening, contrast, depth, echo };

// What the channels are made of.
struct ChannelSources {
    const Field* pixels = nullptr;    // with repeated ends
    const Field* surround = nullptr;  // a wide mean of the pixels, at the corners of cells
    const Field* echo = nullptr;      // with repeated ends; null if there is none
    const Field* bends = nullptr;     // of the cells
    float least_bend = 0;  // below it a cell has no edge to move or to soften, and its pixels are not looked at
    float mean = 0;
};

// Whole rows of cells.
struct ChannelEnergies {
    float* slope;
    float* softening;
    float* contrast;
    float* echo;  // used only with an echo
};

// At the corners of cells: by how much all large atoms together scale each term.
struct ChannelGains {
    const Field* offset = nullptr;
    const Field* pixel = nullptr;
    const Field* slope = nullptr;  // null if neither it nor `softening` has any
    const Field* softening = nullptr;
    const Field* echo = nullptr;  // null if it has none
};

struct DetailKernels {
    // From the first and third row of each cell that bends.
    void (*measure)(const ChannelSources& sources, Strip strip, const ChannelEnergies& energies);
    // `out` starts where the strip does. Its left need only be a multiple of 8, and its right may be rounded up to one.
    void (*channel)(const ChannelSources& sources, Channel which, Strip strip, View<float> out);
    // The pixels, plus each term times its gain.
    void (*apply)(const ChannelSources& sources, const ChannelGains& gains, Strip strip, Field& out);
    // With d = aligned - pixels - drift: d * limit / (limit + the mean of d^2 around). The drift is at the corners.
    void (*echo)(const Field& aligned, const Field& pixels, const Field& drift, float limit, Strip strip, Field& out);
};

const DetailKernels& detail_kernels();
extern const DetailKernels kPlainDetailKernels;

}  // namespace segdepth
