// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/slice/slice_decoder.h"

namespace segdepth {

void SliceDecoder::decode(const PictureFormat& format, const SlicePayload& payload, const SliceReferences& references,
                          SliceHistory& history, View<Sample> out) {
    const SampleContext context = sample_context(format, references);
    kind_ = payload.kind;
    bits_ = {};
    switch (kind_) {
        case SliceKind::repeat:
            check_stream(!context.previous.empty(), "a key picture repeats another");
            copy(context.previous, out);
            break;
        case SliceKind::samples:
            decode_samples(payload.body, context, history.samples, out);
            bits_.residual = 8.0 * static_cast<double>(payload.body.size());
            break;
        case SliceKind::regions: {
            if (format.invalid >= 0) {
                coder_.holes.resize(out.width, out.height);
                decode_mask(payload.mask, context, coder_.holes.view());
            }
            RangeReader reader(payload.body);
            bits_ = coder_.code(reader, format, payload.qp, references, history.regions, {}, -1, out);
            bits_.partition += 8.0 * static_cast<double>(payload.mask.size());
            break;
        }
    }
}

}  // namespace segdepth
