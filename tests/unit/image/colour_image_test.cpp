// SPDX-License-Identifier: LGPL-2.1-or-later
#include "image/colour_image.h"

#include "support/images.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using Triple = std::array<int, 3>;

Triple pixel(const ColourPicture& picture, int x, int y) {
    return {picture.planes[0](x, y), picture.planes[1](x, y), picture.planes[2](x, y)};
}

Triple converted(std::uint8_t red, std::uint8_t green, std::uint8_t blue) {
    Plane<std::uint8_t> memory(3, 1);
    memory[0] = red;
    memory[1] = green;
    memory[2] = blue;
    SegdepthImage image = image_of(memory);
    image.width = 1;
    image.model = SEGDEPTH_MODEL_RGB;
    for (int i = 0; i < 3; ++i) image.components[i] = {&memory[i], 3, 3};
    ColourPicture picture;
    import_colour(image, 1, 1, picture);
    return pixel(picture, 0, 0);
}

}  // namespace

// Guided layers hold a CRC of these values, so they can never change.
TEST(rgb_converts_as_the_format_says) {
    REQUIRE(converted(0, 0, 0) == Triple{0, 128, 128});
    REQUIRE(converted(255, 255, 255) == Triple{255, 128, 128});
    REQUIRE(converted(255, 0, 0) == Triple{77, 85, 255});
    REQUIRE(converted(0, 0, 255) == Triple{29, 255, 107});
    REQUIRE(converted(255, 255, 0) == Triple{226, 0, 149});
}

TEST(chroma_is_repeated_and_low_bits_are_dropped) {
    DepthPlane luma(3, 3, 403);
    DepthPlane chroma(2, 2);
    for (int i = 0; i < 4; ++i) chroma[i] = 40 * i + 3;
    SegdepthImage image = image_of(luma, 10);
    image.model = SEGDEPTH_MODEL_YUV;
    image.chroma_shift_x = image.chroma_shift_y = 1;
    image.components[1] = image.components[2] = image_of(chroma).components[0];
    ColourPicture picture;
    import_colour(image, 3, 3, picture);
    REQUIRE(pixel(picture, 1, 1) == Triple{100, 0, 0});
    REQUIRE(pixel(picture, 2, 1) == Triple{100, 10, 10});
    REQUIRE(pixel(picture, 2, 2) == Triple{100, 30, 30});
}

TEST(shrinking_averages_and_enlarging_repeats) {
    Plane<std::uint8_t> grey(5, 2);
    for (int i = 0; i < 10; ++i) grey[i] = 11 * i;
    ColourPicture picture;
    import_colour(image_of(grey), 2, 1, picture);
    REQUIRE(pixel(picture, 0, 0) == Triple{33, 128, 128});
    REQUIRE(pixel(picture, 1, 0) == Triple{61, 128, 128});
    import_colour(image_of(grey), 15, 4, picture);
    for (int y = 0; y < 4; ++y) {
        for (int x = 0; x < 15; ++x) REQUIRE(picture.luma()(x, y) == grey(x / 3, y / 2));
    }
}

}  // namespace segdepth::test
