// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>
#include <vector>

#include "base/field_kernels.h"

namespace segdepth {
namespace {
#include "base/field_loops-inl.h"
}  // namespace

const FieldKernels kPlainFieldKernels = kLoops;

}  // namespace segdepth
