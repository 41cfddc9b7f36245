// SPDX-License-Identifier: LGPL-2.1-or-later
// Bad input may be refused, but only with an Error that blames the input.
#pragma once

#include <stdexcept>

#include "base/error.h"
#include "segdepth/segdepth.h"

namespace segdepth::test {

// For a call that may not refuse.
inline void require(SegdepthStatus status) {
    if (status != SEGDEPTH_OK) throw std::runtime_error(segdepth_last_error());
}

// Any other exception ends the program, which is a finding.
template <class Action>
bool refused(const Action& action) {
    try {
        action();
        return false;
    } catch (const Error& error) {
        if (error.fault() == Fault::internal) throw;
        return true;
    }
}

}  // namespace segdepth::test
