// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/outline_encoder.h"

#include "encoder/regions/outline_search.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {

SlicePayload OutlineEncoder::encode(const PictureFormat& format, const OutlineJob& job, const SearchTarget& target,
                                    const Partition& whole) {
    coder_.prediction.inter_view = !job.has_contours();
    if (job.has_contours()) {
        find_outline(target, whole, step_of(job.qp), coder_.regions);
    } else {
        outline_as_predicted(whole.width(), whole.height(), coder_.regions);
    }
    coder_.holes.assign(whole.width(), whole.height(), 0);
    RegionHistory history(format.version);  // an outline is never predicted from an earlier picture
    RangeWriter writer;
    coder_.code(writer, format, job.qp, job.references, history, {}, -1, job.out);
    body_ = writer.finish();
    return {SliceKind::regions, job.qp, {}, body_};
}

}  // namespace segdepth
