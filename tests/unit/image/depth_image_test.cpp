// SPDX-License-Identifier: LGPL-2.1-or-later
#include "image/depth_image.h"

#include <cmath>

#include "support/images.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {

// Packed and unaligned, bottom up, in any model, byte order and bit position.
TEST_LOOP(any_layout_round_trips, 60) {
    Random random(iteration);
    SegdepthImage image{};
    image.width = random.between(1, 20);
    image.height = random.between(1, 9);
    image.model = static_cast<SegdepthModel>(iteration % 4);
    image.bit_depth = image.model == SEGDEPTH_MODEL_PALETTE ? 8 : random.between(8, 16);
    const int bytes = (image.bit_depth + 7) / 8;
    image.big_endian = random.between(0, 1);
    image.shift = random.between(0, 8 * bytes - image.bit_depth);
    image.chroma_shift_x = random.between(0, 2);
    image.chroma_shift_y = random.between(0, 2);
    const int stride = 3 * bytes * image.width + 1;
    Bytes memory(stride * image.height);
    std::array<std::uint32_t, 256> palette{};
    image.palette = palette.data();
    for (int i = 0; i < 3; ++i)
        image.components[i] = {&memory[stride * (image.height - 1) + i * bytes], -stride, 3 * bytes};

    const DepthPlane depth = noise_depth(random, image.width, image.height, image.bit_depth);
    export_depth(depth.view(), image);
    DepthPlane storage;
    REQUIRE(largest_difference(borrow_depth(image, storage), depth.view()) == 0);
}

TEST_LOOP(planar_rows_of_any_length_convert_sample_by_sample, 40) {
    Random random(iteration);
    DepthPlane memory = noise_depth(random, iteration + 1, 2, 16);
    SegdepthImage image = image_of(memory);
    image.big_endian = !image.big_endian;
    DepthPlane depth(memory.width(), 2);
    import_depth(image, depth.view());
    for (std::size_t i = 0; i < depth.area(); ++i) REQUIRE(depth[i] == __builtin_bswap16(memory[i]));
}

TEST(byte_order_and_shift_are_as_described) {
    Plane<std::uint8_t> memory(2, 1);
    memory[0] = 0x12;
    memory[1] = 0x30;
    SegdepthImage image = image_of(memory);
    image.width = 1;
    image.bit_depth = 12;
    image.shift = 4;
    image.components[0].step = 2;
    DepthPlane storage;
    image.big_endian = 1;
    ck_assert_int_eq(borrow_depth(image, storage)(0, 0), 0x123);
    image.big_endian = 0;
    ck_assert_int_eq(borrow_depth(image, storage)(0, 0), 0x301);
}

TEST(plain_16_bit_grey_is_not_copied) {
    DepthPlane depth(5, 3);
    DepthPlane storage;
    REQUIRE(borrow_depth(image_of(depth), storage).data == depth.data());
}

TEST(every_half_float_round_trips) {
    DepthPlane halves(256, 256);
    for (std::size_t i = 0; i < halves.area(); ++i) halves[i] = i;
    SegdepthImage image = image_of(halves);
    image.is_float = 1;
    Plane<float> values(256, 256);
    import_depth(image, values.view());
    REQUIRE(values[0x3c00] == 1 && values[0xc100] == -2.5F && values[1] == 0x1p-24F && values[0x7bff] == 65504);
    REQUIRE(std::isinf(values[0x7c00]) && std::isnan(values[0x7c01]));

    halves.assign(256, 256, 0);
    export_depth(View<const float>(values.view()), image);
    for (std::size_t i = 0; i < halves.area(); ++i) REQUIRE(halves[i] == i);
}

TEST(an_unusable_description_is_refused) {
    DepthPlane depth(4, 4, 1024);
    DepthPlane storage;
    const auto refused = [&](auto change) {
        SegdepthImage image = image_of(depth);
        change(image);
        return throws(Fault::invalid_argument, [&] { borrow_depth(image, storage); });
    };
    REQUIRE(refused([](SegdepthImage& image) { image.width = 0; }));
    REQUIRE(refused([](SegdepthImage& image) { image.bit_depth = 17; }));
    REQUIRE(refused([](SegdepthImage& image) { image.bit_depth = 10; }));
    REQUIRE(refused([](SegdepthImage& image) { image.shift = 1; }));
    REQUIRE(refused([](SegdepthImage& image) { image.is_float = 1; }));
    REQUIRE(refused([](SegdepthImage& image) { image.model = SEGDEPTH_MODEL_RGB; }));
    REQUIRE(refused([](SegdepthImage& image) { image.model = SEGDEPTH_MODEL_PALETTE; }));
    REQUIRE(refused([](SegdepthImage& image) { image.components[0].step = 1; }));
}

}  // namespace segdepth::test
