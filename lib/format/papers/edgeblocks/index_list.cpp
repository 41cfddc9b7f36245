// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/edgeblocks/index_list.h"

#define ZLIB_CONST
#include <zlib.h>

#include <new>

namespace segdepth::methods {
namespace {

constexpr int kBareWindow = -15;  // no header and no checksum: the packet has its own

void connect(z_stream& stream, ByteSpan in, Bytes& out) {
    stream.next_in = in.data();
    stream.avail_in = static_cast<uInt>(in.size());
    stream.next_out = out.data();
    stream.avail_out = static_cast<uInt>(out.size());
}

}  // namespace

Bytes deflate_indices(ByteSpan indices) {
    if (indices.empty()) return {};
    Bytes out(compressBound(indices.size()) + 64);
    z_stream stream{};
    if (deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, kBareWindow, 8, Z_FILTERED) != Z_OK)
        throw std::bad_alloc();
    connect(stream, indices, out);
    deflate(&stream, Z_FINISH);
    out.resize(stream.total_out);
    deflateEnd(&stream);
    return out;
}

Bytes inflate_indices(ByteSpan deflated, std::size_t most) {
    if (deflated.empty()) return {};
    Bytes out(most);
    z_stream stream{};
    if (inflateInit2(&stream, kBareWindow) != Z_OK) throw std::bad_alloc();
    connect(stream, deflated, out);
    const int status = inflate(&stream, Z_FINISH);
    out.resize(stream.total_out);
    inflateEnd(&stream);
    check_stream(status == Z_STREAM_END, "the list of segment indices does not inflate");
    return out;
}

}  // namespace segdepth::methods
