// SPDX-License-Identifier: LGPL-2.1-or-later
// Rows of a caller's colour image to floats and back. Subsampled chroma is repeated on the way in and averaged on the
// way out, so an unmoved picture comes back unchanged.
#pragma once

#include <vector>

#include "render/synthesis/canvas.h"
#include "segdepth/types.h"

namespace segdepth {

// Each component c becomes gain[c] * c + offset[c].
struct Exposure {
    std::array<float, 3> gain{1, 1, 1};
    std::array<float, 3> offset{};
};

// One pixel, for sparse sampling. Components that the image lacks are 0.
PackedColour colour_at(const SegdepthImage& image, int x, int y);

// Luma, or green, in 8-bit levels.
class BrightnessReader {
public:
    explicit BrightnessReader(const SegdepthImage& image) : image_(image), samples_(image.width), row_(image.width) {}

    // The row lasts until the next call.
    const float* read(int y);

private:
    const SegdepthImage& image_;
    std::vector<std::uint16_t> samples_;
    std::vector<float> row_;
};

class ColourReader {
public:
    explicit ColourReader(const SegdepthImage& image, const Exposure& exposure = {});

    // The row has a margin at both ends, and lasts until the next call.
    ColourRow read(int y);

private:
    void read_component(int component, int y, int shift);

    const SegdepthImage& image_;
    Exposure exposure_;
    Plane<float> components_;
    std::vector<std::uint16_t> samples_;
    std::vector<std::uint16_t> doubled_;
    int chroma_row_ = -1;
};

class ColourWriter {
public:
    explicit ColourWriter(const SegdepthImage& image);

    // Rows come in order, starting with the first of a chroma block.
    void write(int y, const ColourRow& colour);

private:
    void write_component(int component, int y, const float* values, float scale);

    const SegdepthImage& image_;
    Plane<float> chroma_sums_;
    std::vector<std::uint16_t> samples_;
};

}  // namespace segdepth
