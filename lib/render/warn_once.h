// SPDX-License-Identifier: LGPL-2.1-or-later
// Passes each kind of warning on only once, however many pictures earn it.
#pragma once

#include <set>
#include <string>

#include "segdepth/codec.h"

namespace segdepth {

class WarnOnce {
public:
    explicit WarnOnce(SegdepthWarner warner) : warner_(warner) {}

    // `topic` tells the kinds apart, since a message may hold figures of its picture.
    void operator()(const std::string& topic, const std::string& message) {
        if (topics_.insert(topic).second && warner_.warn) warner_.warn(warner_.opaque, message.c_str());
    }

private:
    SegdepthWarner warner_;
    std::set<std::string> topics_;
};

}  // namespace segdepth
