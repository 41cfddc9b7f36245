// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/slice/picture_store.h"

#include <utility>

#include "format/predict/hole_filling.h"

namespace segdepth {

PictureStore::PictureStore(PictureFormat format) : format_(std::move(format)) {
    if (!has_cameras(format_)) return;
    const std::vector<Camera>& cameras = format_.cameras;
    for (int view = 1; view < format_.views; ++view) {
        transfers_.emplace_back(cameras[view - 1], cameras[view],
                                ViewFormat{format_.width, format_.height, format_.bit_depth, format_.invalid});
    }
}

const ViewTransfer* PictureStore::transfer_to(int view) const {
    return view > 0 && !transfers_.empty() ? &transfers_[view - 1] : nullptr;
}

void PictureStore::start_picture(bool key, int slices) {
    check_stream(key || slices == slices_per_view_, "the number of slices changes without a key picture");
    key_ = key;
    if (key) {
        slices_per_view_ = slices;
        histories_.assign(static_cast<std::size_t>(format_.views) * slices, SliceHistory(format_.version));
    } else {
        std::swap(current_, previous_);
    }
    current_.resize(format_.width, format_.height * format_.views);
}

void PictureStore::start_view(int view, bool predicting, const ColourEdges* colour, DepthView base) {
    view_ = view;
    references_ = {{}, {}, {}, {}, colour, base};
    references_.previous = previous_view(view);
    if (!predicting) return;
    references_.filled = references_.previous;
    if (!key_ && format_.invalid >= 0) {
        filled_.resize(format_.width, format_.height);
        copy(references_.previous, filled_.view());
        fill_holes(filled_.view(), format_.invalid, larger_is_nearer(format_));
        references_.filled = filled_.view();
    }
    if (const ViewTransfer* transfer = transfer_to(view)) {
        warp_view(this->view(view - 1), *transfer, origins_, warped_);
        references_.warped = warped_.view();
    }
}

SliceReferences PictureStore::references(int index) const {
    SliceReferences references = references_;
    references.band = band_of(format_.height, slices_per_view_, index);
    return references;
}

View<Sample> PictureStore::output(int index) {
    const Band band = band_of(format_.height, slices_per_view_, index);
    return current_.view().rows(view_ * format_.height + band.top, band.height);
}

}  // namespace segdepth
