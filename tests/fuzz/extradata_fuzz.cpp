// SPDX-License-Identifier: LGPL-2.1-or-later
// Stream headers, in both of their roles: as extradata, and as the description of an encoder's input.
#include <cstdlib>

#include "description/description.h"
#include "format/packet/stream_header.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace segdepth;
    const ByteSpan bytes(data, size);
    StreamHeader header;
    try {
        header = read_stream_header(bytes);
        coding_format(header);
    } catch (const Error&) {
        return 0;
    }

    // Whatever was read can be written, whole or view by view, and read again: nothing below may throw.
    const Bytes written = write_stream_header(header);
    if (write_stream_header(read_stream_header(written)) != written) std::abort();
    std::vector<StreamHeader> views;
    views.reserve(header.format.views);
    for (int view = 0; view < header.format.views; ++view) {
        views.push_back(read_stream_header(write_stream_header(view_header(header, view))));
    }
    read_stream_header(write_stream_header(stack_headers(views)));
    const InputFormat other{16, 16, 12, size % 2 == 0};
    read_stream_header(write_stream_header(inherit_header(write_unguided_header(header), other, [](const auto&) {})));
    return 0;
}
