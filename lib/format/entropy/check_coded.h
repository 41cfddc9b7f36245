// SPDX-License-Identifier: LGPL-2.1-or-later
// Checks for a syntax that serves writer and reader alike.
#pragma once

#include "base/error.h"

namespace segdepth {

// A limit of the format. A reader that finds it broken has a damaged stream, and a writer has a fault of its own.
template <class Coder>
void check_coded(bool holds, const char* what) {
    if constexpr (Coder::kReading) {
        check_stream(holds, what);
    } else {
        check_writer(holds, what);
    }
}

// For a writer that runs a reader's checks, on its own bytes or on what it is about to write.
template <class Read>
void check_readable(const Read& read) {
    try {
        read();
    } catch (const Error& error) {
        if (error.fault() != Fault::damaged) throw;
        check_writer(false, error.what());
    }
}

}  // namespace segdepth
