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

}  // namespace segdepth
