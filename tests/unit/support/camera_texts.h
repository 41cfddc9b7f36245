// SPDX-License-Identifier: LGPL-2.1-or-later
// For tests of camera files, which are all labelled "rig".
#pragma once

#include <string>

#include "support/test.h"

namespace segdepth::test {

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

template <class Action>
void require_refusal(const char* cause, Action action) {
    std::string message = "no error";
    try {
        action();
    } catch (const Error& error) {
        message = error.what();
    }
    ck_assert_msg(message.starts_with("camera file rig: ") && message.find(cause) != std::string::npos, "%s: %s", cause,
                  message.c_str());
}

}  // namespace segdepth::test
