// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder's side of guidance: describes the views, stacks their depth and packs their colour.
#pragma once

#include "base/thread_pool.h"
#include "description/description.h"
#include "format/packet/side_data.h"
#include "segdepth/codec.h"

namespace segdepth {

class GuideMaker {
public:
    // `sources` has a header, or nothing, for each view.
    GuideMaker(const InputFormat& view, std::span<const ByteSpan> sources, const HeaderOverrides& overrides,
               int threads, const Warn& warn);

    [[nodiscard]] ByteSpan header() const { return header_; }
    [[nodiscard]] int views() const { return views_; }

    // `colour` is empty, or has an entry for each view. The result is valid until the next call.
    ByteSpan pack(std::span<const SegdepthColour> colour, bool key);

    void stack(std::span<const SegdepthImage> views, const SegdepthImage& stacked);

private:
    template <class T>
    void stack_through(Plane<T>& plane, std::span<const SegdepthImage> views, const SegdepthImage& stacked);

    InputFormat view_;
    int views_;
    ThreadPool pool_;
    Bytes header_;
    Guide guide_;
    Bytes packed_;
    DepthPlane samples_;
    Plane<float> floats_;
};

}  // namespace segdepth
