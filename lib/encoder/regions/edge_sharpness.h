// SPDX-License-Identifier: LGPL-2.1-or-later
// Tells hard edges, which are complete between two pixels, from the ramps that estimators and scalers make.
#pragma once

#include "base/field.h"
#include "base/plane.h"
#include "format/predict/restoration.h"

namespace segdepth {

// That of most edges in the picture. `step` is the quantiser's.
EdgeKind edge_kind(DepthView source, double step);
inline bool has_hard_edges(DepthView source, double step) { return edge_kind(source, step) == EdgeKind::hard; }

// Turns each ramp into a step at its middle. Regions found on a ramp would be terraces; on the step they are one
// contour, which softening turns back into the ramp.
class EdgeHardener {
public:
    // The result lasts until the next call.
    DepthView harden(DepthView source, double step);

private:
    DepthPlane padded_;
    DepthPlane hardened_;
};

// Whether a pixel has this error because it lies on the wrong side of a hard edge. Blurring the edge would lower that
// error, but leave the pixel in the air between two surfaces, so no tool is given credit for it.
bool is_across_hard_edge(const Field& source, int x, int y, float error, float step);
// Clears such errors, in the rows top .. bottom - 1 or in all.
void discount_hard_edges(const Field& source, double step, int top, int bottom, Field& residual);
inline void discount_hard_edges(const Field& source, double step, Field& residual) {
    discount_hard_edges(source, step, 0, source.height(), residual);
}

}  // namespace segdepth
