// SPDX-License-Identifier: LGPL-2.1-or-later
// The loop behind every conversion of a row.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace segdepth {

// to[i] = map(from[i]) for `count` values that lie the given numbers of bytes apart, at any alignment.
template <class From, class To, class Map>
void map_row(const void* from, std::ptrdiff_t from_step, void* to, std::ptrdiff_t to_step, std::ptrdiff_t count,
             Map map) {
    const auto* source = static_cast<const std::uint8_t*>(from);
    auto* target = static_cast<std::uint8_t*>(to);
    std::ptrdiff_t done = 0;

    // Blocks of a fixed size that nothing can alias are what compilers vectorise even at -O2.
    constexpr std::ptrdiff_t kBlock = 16;
    if (from_step == sizeof(From) && to_step == sizeof(To)) {
        for (; done + kBlock <= count; done += kBlock) {
            std::array<From, kBlock> in;
            std::array<To, kBlock> out;
            std::memcpy(in.data(), source + done * sizeof(From), sizeof in);
            for (int i = 0; i < kBlock; ++i) out[i] = static_cast<To>(map(in[i]));
            std::memcpy(target + done * sizeof(To), out.data(), sizeof out);
        }
    }
    for (; done < count; ++done) {
        From in;
        std::memcpy(&in, source + done * from_step, sizeof in);
        const auto out = static_cast<To>(map(in));
        std::memcpy(target + done * to_step, &out, sizeof out);
    }
}

}  // namespace segdepth
