// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/crc.h"

#include <zlib.h>

#include <random>

#include "support/test.h"

namespace segdepth::test {
namespace {

TEST(long_strings_have_the_crc_of_zlib) {
    std::mt19937 random(1);
    Bytes bytes(40000);
    for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
    for (const std::size_t size : {0, 1, 4799, 4800, 4807, 18783, 18784, 18792, 39999}) {
        const auto previous = static_cast<std::uint32_t>(random());
        REQUIRE(crc_of(ByteSpan(&bytes[1], size), previous) == crc32_z(previous, &bytes[1], size));
    }
}

TEST(a_picture_has_one_crc_however_it_is_stored) {
    DepthPlane samples(100, 70);
    WordPlane words(100, 70);
    for (std::size_t i = 0; i < samples.area(); ++i) words[i] = samples[i] = static_cast<Sample>(i * i);
    REQUIRE(crc_of(words.view(), false) == crc_of(samples.view()));
}

}  // namespace
}  // namespace segdepth::test
