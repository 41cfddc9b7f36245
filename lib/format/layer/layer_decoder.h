// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes the slices of one layer, view after view (format 3.2).
#pragma once

#include <span>
#include <vector>

#include "base/thread_pool.h"
#include "format/layer/enhancement.h"
#include "format/slice/picture_store.h"
#include "format/slice/slice_decoder.h"

namespace segdepth {

// What a guided layer is decoded with.
struct LayerGuidance {
    std::span<const ColourPicture> colour;
    DepthView base;
};

class LayerDecoder {
public:
    explicit LayerDecoder(const PictureFormat& format) : store_(format) {}

    // `guidance` is null for a base layer. After an exception only a key picture may follow.
    void decode(ByteSpan layer, bool key, const LayerGuidance* guidance, ThreadPool& pool);

    // These describe the picture last decoded.
    [[nodiscard]] const PictureStore& store() const { return store_; }
    [[nodiscard]] const SliceDecoder& slice(int view, int index) const {
        return decoders_[view * store_.slices() + index];
    }
    [[nodiscard]] PictureReport report() const;

private:
    [[nodiscard]] int qp() const;
    void decode_slices(int view, const LayerGuidance* guidance, ThreadPool& pool);
    ViewSetting setting_of(int view, ThreadPool& pool);
    void enhance(int view, RangeReader& reader, ThreadPool& pool);
    void move(int view, std::span<const ByteSpan> masks, RangeReader& reader, ThreadPool& pool);
    void finish(int view, RangeReader& reader);

    PictureStore store_;
    std::vector<SlicePayload> payloads_;  // their bytes are the caller's, and may be gone after decode()
    std::vector<SliceDecoder> decoders_;  // one for each payload
    EnhancementHistory history_;
    EnhancementCoder enhancement_;
    ColourEdges edges_;
    PictureReport enhancement_report_;
};

}  // namespace segdepth
