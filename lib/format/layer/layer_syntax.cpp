// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/layer_syntax.h"

#include <algorithm>

namespace segdepth {
namespace {

constexpr std::uint8_t kRefresh = 115;
constexpr std::uint8_t kMethodBase = 116;  // plus the Method
constexpr std::uint8_t kEnhanced = 122;
constexpr std::uint8_t kMoved = 123;
constexpr std::uint8_t kMovedWithHoles = 124;

Bytes after_code(std::uint8_t code, ByteSpan body) {
    Bytes bytes(1 + body.size(), code);
    std::ranges::copy(body, bytes.begin() + 1);
    return bytes;
}

}  // namespace

Bytes write_layer_parts(const LayerParts& parts) {
    Bytes bytes;
    if (parts.slices.empty()) {
        bytes.push_back(parts.masks.empty() ? kMoved : kMovedWithHoles);
        for (const ByteSpan mask : parts.masks) put_block(bytes, mask);
        put_bytes(bytes, parts.enhancement.value_or(ByteSpan{}));
    } else if (parts.enhancement) {
        bytes.push_back(kEnhanced);
        put_block(bytes, *parts.enhancement);
    }
    put_bytes(bytes, parts.slices);
    return bytes;
}

LayerParts read_layer_parts(const PictureFormat& format, ByteSpan bytes) {
    ByteReader reader(bytes);
    const int code = reader.byte();
    if (format.version < 2 || code < kEnhanced || code > kMovedWithHoles) return {bytes, {}, {}};
    LayerParts parts;
    if (code == kEnhanced) {
        parts.enhancement = reader.block();
        parts.slices = reader.rest();
        check_stream(!parts.slices.empty(), "an enhancement has no slices");
        return parts;
    }
    check_stream(code == kMoved || format.invalid >= 0, "holes in a stream without them");
    for (int view = 0; view < format.views && code == kMovedWithHoles; ++view) parts.masks.push_back(reader.block());
    parts.enhancement = reader.rest();
    return parts;
}

Bytes write_base_layer(const BaseLayer& layer) {
    return layer.refresh ? after_code(kRefresh, layer.slices) : Bytes(layer.slices.begin(), layer.slices.end());
}

BaseLayer read_base_layer(ByteSpan bytes) {
    const bool refresh = !bytes.empty() && bytes[0] == kRefresh;
    return {refresh, bytes.subspan(refresh ? 1 : 0)};
}

Bytes write_guided_layer(const GuidedLayer& layer) {
    if (layer.method == Method::automatic) return {layer.body.begin(), layer.body.end()};
    return after_code(kMethodBase + static_cast<int>(layer.method), layer.body);
}

GuidedLayer read_guided_layer(ByteSpan bytes) {
    check_stream(!bytes.empty(), "empty guided layer");
    const int method = bytes[0] - kMethodBase;
    if (method < 1 || method > static_cast<int>(Method::edgeblocks)) return {Method::automatic, bytes};
    return {static_cast<Method>(method), bytes.subspan(1)};
}

}  // namespace segdepth
