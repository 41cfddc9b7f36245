// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/field_kernels.h"

#include <cmath>
#include <vector>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/field_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
#include "base/field_loops-inl.h"
}  // namespace

const FieldKernels& field_kernels() { return kLoops; }

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(FieldKernels, field_kernels)
}  // namespace segdepth
#endif
