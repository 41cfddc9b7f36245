// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the colour that a guided layer was coded with, whichever way up it comes.
//
// A container may say that its colour is to be turned. Some programs obey and some do not, and some containers forget,
// so the encoder and the finisher can see the same pixels in different orientations. The layer's CRC tells which it
// was.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/thread_pool.h"
#include "format/packet/packet.h"
#include "model/colour_picture.h"
#include "model/picture.h"
#include "segdepth/types.h"

namespace segdepth {

class ColourMatcher {
public:
    // Whether the views' images have the packet's CRC in some orientation, which must be the same for all.
    bool match(std::span<const SegdepthImage> images, const PictureFormat& format, const Packet& packet,
               ThreadPool& pool);

    // After a match: each view's colour as the encoder saw it.
    [[nodiscard]] const std::vector<ColourPicture>& pictures() const { return pictures_; }

private:
    std::vector<ColourPicture> pictures_;
    int orientation_ = 0;       // of the last match
    std::uint64_t misses_ = 0;  // since then
};

}  // namespace segdepth
