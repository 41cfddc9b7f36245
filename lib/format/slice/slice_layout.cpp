// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/slice/slice_layout.h"

#include <algorithm>

namespace segdepth {
namespace {

// A slice's first byte: a QP for regions, or one of these; and a flag.
constexpr int kSamples = kMaxQp + 1;
constexpr int kSamplesAtQp = kMaxQp + 2;
constexpr int kRepeat = kMaxQp + 3;
constexpr int kMoreFollow = 128;

}  // namespace

int max_slices(const PictureFormat& format) {
    return std::min({kMaxSlices, format.height, 1 + format.width * format.height / 1024});
}

void write_slice(const PictureFormat& format, const SlicePayload& slice, bool last, Bytes& base) {
    const int code = slice.kind == SliceKind::regions  ? slice.qp
                     : slice.kind == SliceKind::repeat ? kRepeat
                     : slice.qp >= 0                   ? kSamplesAtQp
                                                       : kSamples;
    base.push_back(static_cast<std::uint8_t>(code | (last ? 0 : kMoreFollow)));
    if (code == kRepeat) return;
    if (code == kSamplesAtQp) base.push_back(static_cast<std::uint8_t>(slice.qp));
    if (slice.kind == SliceKind::regions && format.invalid >= 0) put_block(base, slice.mask);
    if (!last) put_varint(base, slice.body.size());
    put_bytes(base, slice.body);
}

int first_qp(ByteSpan layer) {
    const int code = ByteReader(layer).byte() & ~kMoreFollow;
    return code <= kMaxQp ? code : -1;
}

void read_slices(const PictureFormat& format, ByteSpan base, std::vector<SlicePayload>& slices) {
    ByteReader reader(base);
    slices.clear();
    for (bool more = true; more;) {
        check_stream(static_cast<int>(slices.size()) < format.views * max_slices(format), "too many slices");
        const int head = reader.byte();
        const int code = head & ~kMoreFollow;
        more = head != code;
        if (code > kRepeat) {
            throw Error(Fault::unsupported, "the stream has a kind of slice that this version lacks; update segdepth");
        }
        SlicePayload& slice = slices.emplace_back();
        if (code == kRepeat) continue;
        slice.kind = code <= kMaxQp ? SliceKind::regions : SliceKind::samples;
        slice.qp = code <= kMaxQp ? code : code == kSamplesAtQp ? reader.byte() : -1;
        check_stream(slice.qp <= kMaxQp, "QP out of range");
        if (slice.kind == SliceKind::regions && format.invalid >= 0) slice.mask = reader.block();
        slice.body = more ? reader.block() : reader.rest();
    }
    check_stream(reader.remaining() == 0 && slices.size() % format.views == 0, "the slices do not make a picture");
}

}  // namespace segdepth
