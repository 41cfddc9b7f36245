// SPDX-License-Identifier: LGPL-2.1-or-later
// Feeds the C API a stream as it is, CRCs and all: what damage in a file looks like.
#include <algorithm>
#include <cstdlib>

#include "support/images.h"
#include "support/limits.h"
#include "support/records.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace segdepth;
    const std::vector<ByteSpan> records = test::split_records({data, size});
    test::DecoderHandle decoder;
    test::ThinnerHandle thinner;
    if (records.empty() || segdepth_decoder_open(decoder.receiver(), test::bytes_of(records[0]), 1) < 0) return 0;
    SegdepthInfo info{};
    if (segdepth_read_header(test::bytes_of(records[0]), &info) < 0) std::abort();
    if (info.width * info.height * info.views > test::most_pixels()) return 0;
    if (segdepth_thinner_open(thinner.receiver(), test::bytes_of(records[0]), 0) < 0) std::abort();

    for (const ByteSpan packet : std::span(records).first(std::min(records.size(), test::kMostRecords)).subspan(1)) {
        SegdepthPicture picture;
        SegdepthBytes thinned;
        SegdepthPacketInfo start;
        if (segdepth_inspect_packet(test::bytes_of(packet), &start) == SEGDEPTH_ERROR_SYSTEM) std::abort();
        const SegdepthStatus decoded = segdepth_decode(decoder, test::bytes_of(packet), &picture);
        const SegdepthStatus passed = segdepth_thin(thinner, test::bytes_of(packet), &thinned);
        if (decoded == SEGDEPTH_ERROR_SYSTEM || (decoded == SEGDEPTH_OK && passed != SEGDEPTH_OK)) std::abort();
    }
    return 0;
}
