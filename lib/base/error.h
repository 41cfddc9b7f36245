// SPDX-License-Identifier: LGPL-2.1-or-later
// The one exception type of the library. The C API turns it into a status and a message.
#pragma once

#include <stdexcept>
#include <string>

namespace segdepth {

enum class Fault {
    invalid_argument,  // the caller's options or input
    damaged,           // a stream or side data that no encoder writes
    unsupported,       // valid, perhaps, but beyond this version or its limits
    mismatch,          // not the colour or base picture that a guided layer was coded with
    internal,          // a fault in this library, caught before it could pass as right depth
};

class Error : public std::runtime_error {
public:
    Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
    [[nodiscard]] Fault fault() const { return fault_; }

private:
    Fault fault_;
};

// Guards every value that a reader takes from a stream.
inline void check_stream(bool holds, const char* what) {
    if (!holds) [[unlikely]] {
        throw Error(Fault::damaged, std::string("damaged stream: ") + what);
    }
}

// Guards every value that a writer hands to a syntax element, in release builds too: a value that does not fit would
// be read back as another, and nothing later could tell.
inline void check_writer(bool holds, const char* what) {
    if (!holds) [[unlikely]] {
        throw Error(Fault::internal, std::string("fault in the encoder, nothing was written: ") + what);
    }
}

}  // namespace segdepth
