// SPDX-License-Identifier: LGPL-2.1-or-later
// The sample coder on its own, where no checksum shields it.
//
// Input: width, height, bit depth and invalid value in a byte each, then slices behind a length byte.
#include <array>
#include <cstdlib>

#include "format/samples/sample_coder.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace segdepth;  // NOLINT(*-using-namespace)
    if (size < 4) return 0;
    ByteReader in({data, size});
    const int width = in.byte() % 48 + 1;
    const int height = in.byte() % 48 + 1;
    const int bit_depth = in.byte() % 9 + 8;
    const int invalid = std::array{-1, 0, 100, (1 << bit_depth) - 1}[in.byte() % 4];
    SampleHistory history;
    DepthPlane previous;
    Plane<std::uint8_t> holes(width, height);
    for (int picture = 0; picture < 6 && in.remaining() > 0; ++picture) {
        const std::size_t length = in.byte();
        const ByteSpan slice = in.bytes(std::min(length, in.remaining()));
        const SampleContext context{bit_depth, invalid, previous.view(), 2};
        DepthPlane decoded(width, height);
        try {
            decode_mask(slice, context, holes.view());
            decode_samples(slice, context, history, decoded.view());
        } catch (const Error&) {
            continue;  // a history that an error left half-changed must be safe too
        }
        for (std::size_t i = 0; i < decoded.area(); ++i) {
            if (decoded[i] >> bit_depth != 0) std::abort();
        }
        previous = decoded;
    }
    return 0;
}
