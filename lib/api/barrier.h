// SPDX-License-Identifier: LGPL-2.1-or-later
// The border of the C API: exceptions become a status and a message, and C types become the library's own.
#pragma once

#include <algorithm>
#include <string>
#include <type_traits>

#include "base/bytes.h"
#include "base/error.h"
#include "base/float_environment.h"
#include "model/camera.h"
#include "segdepth/types.h"

namespace segdepth {

// Call only from a catch block. It allocates nothing, so it also reports a failed allocation.
SegdepthStatus status_of_current_exception() noexcept;

// Runs the body of an API function, which returns nothing or a status.
template <class Body>
SegdepthStatus guarded(const Body& body) noexcept {
    const DefaultFloatEnvironment environment;
    try {
        if constexpr (std::is_void_v<decltype(body())>) {
            body();
            return SEGDEPTH_OK;
        } else {
            return body();
        }
    } catch (...) {
        return status_of_current_exception();
    }
}

// A structure that is given, and so const, must have nothing in its reserved words.
template <class T>
T& required(T* pointer) {
    if (!pointer) throw Error(Fault::invalid_argument, "a required pointer is null");
    if constexpr (std::is_const_v<T> && requires { pointer->reserved; }) {
        if (std::ranges::count(pointer->reserved, 0) != std::ssize(pointer->reserved)) {
            throw Error(Fault::invalid_argument,
                        "a structure's reserved words are not zero: it was not cleared, or needs a newer segdepth");
        }
    }
    return *pointer;
}

inline ByteSpan from_api(SegdepthBytes bytes) {
    return bytes.size ? ByteSpan(&required(bytes.data), bytes.size) : ByteSpan();
}
inline SegdepthBytes to_api(ByteSpan bytes) { return {bytes.data(), bytes.size()}; }
inline std::string text_of(const char* text) { return text ? text : ""; }

DepthMeaning from_api(const SegdepthMeaning& meaning);
SegdepthMeaning to_api(const DepthMeaning& meaning);

}  // namespace segdepth
