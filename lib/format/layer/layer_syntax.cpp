// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/layer_syntax.h"

#include <algorithm>

namespace segdepth {
namespace {

constexpr std::uint8_t kRefresh = 115;
constexpr std::uint8_t kMethodBase = 116;  // plus the Method

Bytes after_code(std::uint8_t code, ByteSpan body) {
    Bytes bytes(1 + body.size(), code);
    std::ranges::copy(body, bytes.begin() + 1);
    return bytes;
}

}  // namespace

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
