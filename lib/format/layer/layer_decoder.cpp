// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/layer/layer_decoder.h"

#include <algorithm>

namespace segdepth {

void decode_slices(std::span<const SlicePayload> payloads, bool key, const Guidance* guidance, PictureStore& store,
                   ThreadPool& pool) {
    const PictureFormat& format = store.format();
    const int slices = static_cast<int>(payloads.size()) / format.views;
    ColourEdges edges;
    store.start_picture(key, slices);
    for (int view = 0; view < format.views; ++view) {
        const auto own = payloads.subspan(static_cast<std::size_t>(view) * slices, slices);
        const bool predicting = std::any_of(own.begin(), own.end(),
                                            [](const SlicePayload& slice) { return slice.kind == SliceKind::regions; });
        if (guidance != nullptr) {
            edges.assign(guidance->colour[view]);
            store.start_view(view, predicting, &edges, guidance->base.rows(view * format.height, format.height));
        } else {
            store.start_view(view, predicting);
        }
        pool.run(slices, [&](int index) {
            store.slice(view, index).decode(format, own[index], store.references(index), store.output(index));
        });
    }
}

}  // namespace segdepth
