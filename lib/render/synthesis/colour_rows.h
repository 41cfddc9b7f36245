// Rows of a caller's colour image to pixels and back. Subsampled chroma is repeated on the way in and averaged on the
// way out, so an unmoved picture comes back unchanged.
#pragma once

#include <vector>

#include "render/synthesis/canvas.h"
#include "segdepth/types.h"

namespace segdepth {

// Interpolation reads this far beyond a picture's borders.
inline constexpr int kMargin = 3;

class ColourReader {
public:
    explicit ColourReader(const SegdepthImage& image);

    // Fills pixels[-kMargin .. width + kMargin), each with the weight 1.
    void read(int y, Pixel* pixels);

private:
    const SegdepthImage& image_;
    Plane<std::uint16_t> components_;
    std::vector<std::uint16_t> narrow_;
    int chroma_row_ = -1;
};

class ColourWriter {
public:
    explicit ColourWriter(const SegdepthImage& image);

    // Rows come in order, starting with the first of a chroma block.
    void write(int y, const Pixel* pixels);

private:
    void write_component(int component, int y, const float* values, float scale);

    const SegdepthImage& image_;
    Plane<float> components_;
    Plane<float> chroma_sums_;
    std::vector<std::uint16_t> samples_;
};

}  // namespace segdepth
