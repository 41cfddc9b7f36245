// SPDX-License-Identifier: LGPL-2.1-or-later
// What a renderer or refiner has to say about input that it could follow, but that is probably not what was meant.
#pragma once

#include <deque>
#include <set>
#include <string>

namespace segdepth {

enum class WarningTopic { shapes, calibrated_size, camera_file, unscaled_floats, empty_view };

// Each topic is raised once, however many frames give cause.
class Warnings {
public:
    [[nodiscard]] bool raised(WarningTopic topic) const { return topics_.contains(topic); }
    void raise(WarningTopic topic, std::string message) {
        if (topics_.insert(topic).second) messages_.push_back(std::move(message));
    }
    // The oldest message that has not been taken yet, or null. It lasts as long as this object.
    const char* take() { return taken_ < messages_.size() ? messages_[taken_++].c_str() : nullptr; }

private:
    std::set<WarningTopic> topics_;
    std::deque<std::string> messages_;
    std::size_t taken_ = 0;
};

}  // namespace segdepth
