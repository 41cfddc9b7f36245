// SPDX-License-Identifier: LGPL-2.1-or-later
// From true distances to the samples that a sensor or an estimator would deliver.
#pragma once

#include "rig.h"

namespace scenegen {

segdepth::DepthPlane measure_depth(const Settings& settings, const Shot& shot, int view, int frame);

}  // namespace scenegen
