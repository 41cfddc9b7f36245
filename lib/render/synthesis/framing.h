// SPDX-License-Identifier: LGPL-2.1-or-later
// Relates pictures to a calibration that was made for another size.
#pragma once

#include "render/input_view.h"

namespace segdepth {

enum class Fit {
    unstated,  // as `scale`, with a warning
    scale,
    crop,
};

struct Framing {
    Fit fit = Fit::unstated;
    // Where a cropped picture began in the calibrated one. Below 0 for the middle.
    int left = 0;
    int top = 0;

    // The camera in the pixels of the view's colour.
    [[nodiscard]] Camera fitted(Camera camera, const InputView& view, Warnings& warnings) const;
    // The camera of a cut of this size.
    [[nodiscard]] Camera cropped(const Camera& camera, int width, int height) const;
};

}  // namespace segdepth
