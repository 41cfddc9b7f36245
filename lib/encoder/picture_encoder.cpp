#include "encoder/picture_encoder.h"

#include <algorithm>

#include "encoder/slice_encoder.h"
#include "picture/picture_store.h"

namespace segdepth {
namespace {

// Slices cost a few percent, so there are only as many as keep the threads of a machine fit for that size busy.
int slices_for(const PictureFormat& format, const PictureSettings& settings) {
    const std::int64_t area = std::int64_t{format.width} * format.height;
    int slices = settings.slices;
    if (slices == 0) {
        const std::int64_t largest = settings.preset == Preset::slow ? 4 << 20 : 1 << 20;
        slices = settings.preset != Preset::slow && area >= 256 << 10 ? 2 : 1;
        while (area / slices > largest) slices *= 2;
    }
    return std::min({slices, kMaxSlices, format.height});
}

}  // namespace

struct PictureEncoder::State {
    PictureSettings settings;
    PictureStore store;
    ThreadPool& pool;
    std::vector<SliceEncoder> slices;
    std::vector<SlicePayload> payloads;
};

PictureEncoder::PictureEncoder(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool)
    : state_(new State{settings, PictureStore(format), pool, {}, {}}) {
    const int slices = slices_for(format, settings);
    state_->slices.resize(static_cast<std::size_t>(slices) * format.views);
    state_->payloads.resize(slices);
}

PictureEncoder::~PictureEncoder() = default;

CodedPicture PictureEncoder::encode(const PictureInput& input) {
    State& state = *state_;
    PictureStore& store = state.store;
    const PictureFormat& format = store.format();
    const int slices = static_cast<int>(state.payloads.size());
    CodedPicture coded;
    store.start_picture(input.key, slices);
    for (int view = 0; view < format.views; ++view) {
        store.start_view(view, input.qp >= 0);
        state.pool.run(slices, [&](int index) {
            const SliceReferences references = store.references(index);
            const DepthView source = input.depth.rows(view * format.height + references.band.top, references.band.height);
            const SliceJob job{format, references, source, {}, state.settings.preset, input.qp, state.settings.max_error};
            state.payloads[index] = state.slices[view * slices + index].encode(job, store.slice(view, index), store.output(index));
        });
        for (int index = 0; index < slices; ++index) {
            write_slice(format, state.payloads[index], view == format.views - 1 && index == slices - 1, coded.base);
        }
    }
    coded.base_picture = store.picture();
    return coded;
}

}  // namespace segdepth
