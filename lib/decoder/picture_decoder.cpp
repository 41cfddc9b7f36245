// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/picture_decoder.h"

#include "decoder/region_export.h"
#include "format/layer/layer_decoder.h"
#include "format/layer/layer_syntax.h"

namespace segdepth {

PictureDecoder::PictureDecoder(const PictureFormat& format, ThreadPool& pool)
    : layer_(std::make_unique<LayerDecoder>(format)), pool_(pool) {}

PictureDecoder::~PictureDecoder() = default;

DepthView PictureDecoder::decode(ByteSpan base, bool key) {
    const BaseLayer layer = read_base_layer(base);
    layer_->decode(layer.slices, key || layer.refresh, nullptr, pool_);
    return layer_->store().picture();
}

PictureReport PictureDecoder::report() const { return layer_->report(); }

RegionExport PictureDecoder::regions() const { return export_regions(*layer_); }

}  // namespace segdepth
