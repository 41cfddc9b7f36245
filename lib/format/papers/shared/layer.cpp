// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/shared/layer.h"

#include <limits>

namespace segdepth::methods {

Bytes write_layer(const MethodLayer& layer) {
    check_writer(layer.qp >= 0 && layer.qp <= kMaxQp && layer.regions >= 0,
                 "a guided layer's QP or count is out of range");
    Bytes out;
    put_varint(out, layer.qp);
    put_varint(out, layer.regions);
    put_block(out, layer.parameters);
    put_block(out, layer.partition);
    put_block(out, layer.surfaces);
    put_bytes(out, layer.residual);
    return out;
}

MethodLayer read_layer(ByteSpan bytes) {
    ByteReader reader(bytes);
    MethodLayer layer;
    layer.qp = reader.varint_up_to(kMaxQp, "a guided layer's QP is out of range");
    layer.regions = reader.varint_up_to(std::numeric_limits<int>::max(), "too many regions");
    put_bytes(layer.parameters, reader.block());
    put_bytes(layer.partition, reader.block());
    put_bytes(layer.surfaces, reader.block());
    put_bytes(layer.residual, reader.rest());
    return layer;
}

}  // namespace segdepth::methods
