// SPDX-License-Identifier: LGPL-2.1-or-later
// How a base layer and a guided layer begin (format 3.2 and 9.1). A layer's first byte is that of its first slice,
// unless it is one of the codes that no slice has.
#pragma once

#include <optional>
#include <vector>

#include "base/bytes.h"
#include "model/picture.h"

namespace segdepth {

struct BaseLayer {
    bool refresh = false;  // decoded as if its picture were a key picture, although its packet is not a key packet
    ByteSpan slices;
};

struct GuidedLayer {
    Method method = Method::automatic;
    ByteSpan body;  // slices for Method::automatic, and otherwise the method's own layer
};

// What either kind of layer holds, where the two structures above speak of slices (format 13.1).
struct LayerParts {
    ByteSpan slices;                      // empty if the picture before is moved instead
    std::optional<ByteSpan> enhancement;  // of all views, in one arithmetic code
    std::vector<ByteSpan> masks;          // of a moved picture that has holes: one for each view
};

Bytes write_layer_parts(const LayerParts& parts);
LayerParts read_layer_parts(const PictureFormat& format, ByteSpan bytes);

Bytes write_base_layer(const BaseLayer& layer);
BaseLayer read_base_layer(ByteSpan bytes);

Bytes write_guided_layer(const GuidedLayer& layer);
GuidedLayer read_guided_layer(ByteSpan bytes);

}  // namespace segdepth
