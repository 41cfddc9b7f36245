// SPDX-License-Identifier: LGPL-2.1-or-later
// The pictures and slice histories that encoder and decoder both keep from one picture to the next.
#pragma once

#include <vector>

#include "format/predict/view_warp.h"
#include "format/slice/slice_context.h"

namespace segdepth {

class PictureStore {
public:
    explicit PictureStore(PictureFormat format);

    void start_picture(bool key, int slices);
    // Call once the views before it are complete. `predicting`: some slice of the view may be coded as regions.
    // A guided layer gives the view's colour and base picture.
    void start_view(int view, bool predicting, const ColourEdges* colour = nullptr, DepthView base = {});

    [[nodiscard]] const PictureFormat& format() const { return format_; }
    [[nodiscard]] int slices() const { return slices_per_view_; }
    [[nodiscard]] DepthView picture() const { return current_.view(); }
    [[nodiscard]] DepthView view(int index) const { return picture().rows(index * format_.height, format_.height); }
    // Of the picture before; empty in a key picture.
    [[nodiscard]] DepthView previous_view(int index) const {
        return key_ ? DepthView{} : previous_.view().rows(index * format_.height, format_.height);
    }
    // As if the view were one slice that needs only the picture before.
    [[nodiscard]] SliceReferences whole_view(int index) const {
        SliceReferences references;
        references.band = {0, format_.height};
        references.previous = previous_view(index);
        return references;
    }
    [[nodiscard]] View<Sample> view_output(int index) {
        return current_.view().rows(index * format_.height, format_.height);
    }
    [[nodiscard]] std::vector<SliceHistory>& histories() { return histories_; }
    // From the view before; null for the first, and without cameras that say how far a sample is.
    [[nodiscard]] const ViewTransfer* transfer_to(int view) const;

    [[nodiscard]] const SliceHistory& history(int view, int index) const {
        return histories_[view * slices_per_view_ + index];
    }

    // For the view last started.
    [[nodiscard]] SliceReferences references(int index) const;
    [[nodiscard]] SliceHistory& history(int index) { return histories_[view_ * slices_per_view_ + index]; }
    [[nodiscard]] View<Sample> output(int index);

private:
    PictureFormat format_;
    std::vector<ViewTransfer> transfers_;
    std::vector<SliceHistory> histories_;
    int slices_per_view_ = 0;
    int view_ = 0;
    bool key_ = true;
    DepthPlane current_;
    DepthPlane previous_;
    DepthPlane filled_;
    DepthPlane warped_;
    WarpOrigins origins_;
    SliceReferences references_;
};

}  // namespace segdepth
