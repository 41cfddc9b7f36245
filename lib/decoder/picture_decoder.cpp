// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/picture_decoder.h"

#include "decoder/region_export.h"
#include "format/layer/layer_decoder.h"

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
    if (!base.empty() && base[0] == kRefresh) {
        base = base.subspan(1);
        key = true;
    }
    read_slices(format, base, payloads);
    decode_slices(payloads, key, nullptr, store, pool);
    report = {};
    const int slices = store.slices();
    for (int view = 0; view < format.views; ++view) {
        for (int index = 0; index < slices; ++index) {
            const SliceCoder& slice = store.slice(view, index);
            if (report.qp < 0) report.qp = payloads[view * slices + index].qp;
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
