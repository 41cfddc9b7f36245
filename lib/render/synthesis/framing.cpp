// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/framing.h"

#include "base/error.h"

namespace segdepth {

Camera Framing::fitted(Camera camera, const InputView& view, Warnings& warnings) const {
    const int width = view.colour->width;
    const int height = view.colour->height;
    // Some camera files state no size. The stream then tells what the depth's was.
    const bool sized = camera.width > 0;
    const int old_width = sized ? camera.width : view.header ? view.header->format.width : 0;
    const int old_height = sized ? camera.height : view.header ? view.header->format.height : 0;
    const auto unchanged = [&](const SegdepthImage& image) {
        return image.width == old_width && image.height == old_height;
    };
    const bool changed = old_width > 0 && !unchanged(*view.colour) && !unchanged(*view.depth);
    if (changed && fit == Fit::unstated) {
        warnings.raise(
            WarningTopic::calibrated_size,
            "the cameras are for pictures of " + size_text(old_width, old_height) + ", and these have " +
                size_text(width, height) +
                ". If they were cropped, the view is wrong: give `fit`=crop, with `crop_x` and `crop_y` unless the cut "
                "was centred. If they were scaled, give `fit`=scale");
    }
    if (!sized && (fit == Fit::crop || (changed && fit == Fit::scale))) {
        camera.width = old_width;
        camera.height = old_height;
    }
    return fit == Fit::crop ? cropped(camera, width, height) : fitted_to(camera, width, height);
}

Camera Framing::cropped(const Camera& camera, int width, int height) const {
    const bool sized = camera.width > 0;
    if (!sized && (left < 0 || top < 0 || camera.row_origin != RowOrigin::top)) {
        throw Error(
            Fault::invalid_argument,
            "camera '" + camera.name + "' states no picture size, so the cut cannot be placed. Crop after rendering");
    }
    Camera cut = sized ? fitted_to(camera, camera.width, camera.height) : camera;
    const int x = left < 0 ? (camera.width - width) / 2 : left;
    const int y = top < 0 ? (camera.height - height) / 2 : top;
    if (sized && (width > camera.width - std::max(x, 0) || height > camera.height - std::max(y, 0))) {
        throw Error(Fault::invalid_argument,
                    "a cut of " + size_text(width, height) + " at `crop_x` and `crop_y` does not lie in the " +
                        size_text(camera.width, camera.height) + " of camera '" + camera.name + "'");
    }
    cut.intrinsics.cx -= x;
    cut.intrinsics.cy -= y;
    cut.width = width;
    cut.height = height;
    return cut;
}

}  // namespace segdepth
