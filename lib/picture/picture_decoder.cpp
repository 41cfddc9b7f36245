#include "picture/picture_decoder.h"

#include <algorithm>

#include "picture/picture_store.h"
#include "picture/region_export.h"

namespace segdepth {

struct PictureDecoder::State {
    PictureStore store;
    ThreadPool& pool;
    std::vector<SlicePayload> payloads;
    PictureReport report;
};

PictureDecoder::PictureDecoder(const PictureFormat& format, ThreadPool& pool)
    : state_(new State{PictureStore(format), pool, {}, {}}) {}

PictureDecoder::~PictureDecoder() = default;

DepthView PictureDecoder::decode(ByteSpan base, bool key) {
    auto& [store, pool, payloads, report] = *state_;
    const PictureFormat& format = store.format();
    read_slices(format, base, payloads);
    const int slices = static_cast<int>(payloads.size()) / format.views;
    store.start_picture(key, slices);
    report = {};
    for (int view = 0; view < format.views; ++view) {
        const auto own = std::span(payloads).subspan(static_cast<std::size_t>(view) * slices, slices);
        store.start_view(view, std::any_of(own.begin(), own.end(), [](const SlicePayload& slice) { return slice.kind == SliceKind::regions; }));
        pool.run(slices, [&, &store = store](int index) {
            store.slice(view, index).decode(format, own[index], store.references(index), store.output(index));
        });
        for (int index = 0; index < slices; ++index) {
            const SliceCoder& slice = store.slice(view, index);
            if (report.qp < 0) report.qp = own[index].qp;
            if (slice.kind == SliceKind::regions) report.regions += slice.regions.partition.regions();
            report.partition_bits += slice.bits.partition;
            report.surface_bits += slice.bits.surfaces;
            report.residual_bits += slice.bits.residual;
        }
    }
    return store.picture();
}

const PictureReport& PictureDecoder::report() const { return state_->report; }

RegionExport PictureDecoder::regions() const { return export_regions(state_->store); }

}  // namespace segdepth
