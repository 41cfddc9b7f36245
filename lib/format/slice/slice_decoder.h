// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes one slice of any kind (format 3.3), and keeps what it said for reports and for the export of regions.
#pragma once

#include "format/slice/region_slice_coder.h"

namespace segdepth {

class SliceDecoder {
public:
    void decode(const PictureFormat& format, const SlicePayload& payload, const SliceReferences& references,
                SliceHistory& history, View<Sample> out);
    // In a moved picture, which has no slices, it counts as one that repeats.
    void pass_over() {
        kind_ = SliceKind::repeat;
        bits_ = {};
    }

    // These describe the slice last decoded; the last two only one of SliceKind::regions.
    [[nodiscard]] SliceKind kind() const { return kind_; }
    [[nodiscard]] const StageBits& bits() const { return bits_; }
    [[nodiscard]] const RegionSlice& regions() const { return coder_.regions; }
    [[nodiscard]] const SlicePrediction& prediction() const { return coder_.prediction; }

private:
    SliceKind kind_ = SliceKind::repeat;
    StageBits bits_;
    RegionSliceCoder coder_;
};

}  // namespace segdepth
