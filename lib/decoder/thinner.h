// SPDX-License-Identifier: LGPL-2.1-or-later
// Drops guided layers from a stream's packets without decoding them.
#pragma once

#include <optional>

#include "format/packet/packet.h"

namespace segdepth {

class Thinner {
public:
    // With no layers to keep, the result is an unguided stream.
    Thinner(ByteSpan header, int layers);

    [[nodiscard]] ByteSpan header() const { return new_header_; }

    // Nothing for a predicted packet before the first key packet. The result is valid until the next call.
    std::optional<ByteSpan> thin(ByteSpan bytes);
    void flush() { old_chain_.restart(); }

private:
    int layers_;
    StreamHeader old_header_;
    Bytes new_header_;
    PacketChain old_chain_;
    PacketChain new_chain_;
    Bytes packet_;
};

}  // namespace segdepth
