// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/view_warp.h"

#include <vector>

namespace segdepth {
namespace {

void project(DepthView source, const ViewTransfer& transfer, WarpOrigins& origins, DepthPlane& warped) {
    for (int y = 0; y < source.height; ++y) {
        std::optional<ViewTransfer::Landing> seen;
        for (int x = 0; x < source.width; ++x) {
            if (transfer.rectified() && x > 0 && source(x, y) == source(x - 1, y)) {
                if (seen) seen->x += ViewTransfer::kOne;
            } else {
                seen = transfer(x, y, source(x, y));
            }
            if (!seen || !warped.contains(seen->column(), seen->row())) continue;
            std::int32_t& origin = origins(seen->column(), seen->row());
            Sample& sample = warped(seen->column(), seen->row());
            if (origin >= 0 && !transfer.nearer(seen->sample, sample)) continue;
            origin = y * source.width + x;
            sample = static_cast<Sample>(seen->sample);
        }
    }
}

// A stretched surface leaves cracks one pixel wide, which are empty or show what lies behind it. The pixels on either
// side of such a crack were neighbours in the source.
void close_cracks(std::ptrdiff_t across, const ViewTransfer& transfer, WarpOrigins& origins, DepthPlane& warped) {
    const int width = warped.width();
    for (std::size_t at = across; at + across < warped.area(); ++at) {
        const std::int32_t before = origins[at - across];
        const std::int32_t after = origins[at + across];
        if (before < 0 || after < 0) continue;
        const int apart = std::abs(after - before - static_cast<int>(across));
        if (apart != 0 && apart != (across == 1 ? width : 1)) continue;
        const std::size_t farther =
            transfer.nearer(warped[at - across], warped[at + across]) ? at + across : at - across;
        if (origins[at] >= 0 && !transfer.nearer(warped[farther], warped[at])) continue;
        origins[at] = origins[farther];
        warped[at] = warped[farther];
    }
}

void fill_hidden(const ViewTransfer& transfer, const WarpOrigins& origins, DepthPlane& warped) {
    const int width = warped.width();
    for (int y = 0; y < warped.height(); ++y) {
        Sample* row = warped.row(y);
        for (int x = 0; x < width; ++x) {
            if (origins(x, y) >= 0) continue;
            const int begin = x;
            while (x < width && origins(x, y) < 0) ++x;
            if (x - begin == width) {
                if (y > 0) std::copy_n(warped.row(y - 1), width, row);
                continue;
            }
            const Sample left = row[begin > 0 ? begin - 1 : x];
            const Sample right = x < width ? row[x] : left;
            std::fill(row + begin, row + x, transfer.nearer(left, right) ? right : left);
        }
    }
}

}  // namespace

void warp_view(DepthView source, const ViewTransfer& transfer, WarpOrigins& origins, DepthPlane& warped) {
    origins.assign(source.width, source.height, -1);
    warped.assign(source.width, source.height, 0);
    project(source, transfer, origins, warped);
    close_cracks(1, transfer, origins, warped);
    if (!transfer.rectified()) close_cracks(source.width, transfer, origins, warped);
    fill_hidden(transfer, origins, warped);
}

}  // namespace segdepth
