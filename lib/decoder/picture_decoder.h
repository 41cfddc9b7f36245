// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes base layers (format 3).
#pragma once

#include <memory>

#include "base/bytes.h"
#include "base/thread_pool.h"
#include "model/picture.h"

namespace segdepth {

class LayerDecoder;

class PictureDecoder {
public:
    PictureDecoder(const PictureFormat& format, ThreadPool& pool);
    ~PictureDecoder();

    // The base picture, valid until the next call. After an exception only a key picture may follow.
    DepthView decode(ByteSpan base, bool key);

    // Both describe the picture last decoded.
    [[nodiscard]] PictureReport report() const;
    [[nodiscard]] RegionExport regions() const;

private:
    std::unique_ptr<LayerDecoder> layer_;
    ThreadPool& pool_;
};

}  // namespace segdepth
