// SPDX-License-Identifier: LGPL-2.1-or-later
// Descriptions of planes for the C API, and owners for its objects.
#pragma once

#include <bit>
#include <type_traits>

#include "base/bytes.h"
#include "base/plane.h"
#include "segdepth/segdepth.h"

namespace segdepth::test {

// A grey image over the plane's own memory. The plane's type must be just wide enough for the bit depth.
template <class T>
SegdepthImage image_of(Plane<T>& plane, int bit_depth = 8 * sizeof(T)) {
    SegdepthImage image{};
    image.width = plane.width();
    image.height = plane.height();
    image.bit_depth = bit_depth;
    image.is_float = std::is_floating_point_v<T>;
    image.big_endian = std::endian::native == std::endian::big;
    image.components[0] = {reinterpret_cast<std::uint8_t*>(plane.data()),
                           static_cast<std::ptrdiff_t>(plane.width() * sizeof(T)), sizeof(T)};
    return image;
}

inline SegdepthBytes bytes_of(ByteSpan bytes) { return {bytes.data(), bytes.size()}; }

// Closes an object of the C API at the end of its scope.
template <class T, void (*Close)(T*)>
class Handle {
public:
    Handle() = default;
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    ~Handle() { Close(object_); }

    T** receiver() { return &object_; }
    operator T*() const { return object_; }  // NOLINT(*-explicit-*)

private:
    T* object_ = nullptr;
};

using EncoderHandle = Handle<SegdepthEncoder, segdepth_encoder_close>;
using GuideHandle = Handle<SegdepthGuide, segdepth_guide_close>;
using DecoderHandle = Handle<SegdepthDecoder, segdepth_decoder_close>;
using FinisherHandle = Handle<SegdepthFinisher, segdepth_finisher_close>;
using ThinnerHandle = Handle<SegdepthThinner, segdepth_thinner_close>;

}  // namespace segdepth::test
