// SPDX-License-Identifier: LGPL-2.1-or-later
// The one convention for SIMD code. A family of kernels called "row" has three files:
//
//   row_kernels.h        struct RowKernels, a table of function pointers. The comment on each states its buffer
//                        contract: how far past `count` it may read and write. The header also declares
//                            const RowKernels& row_kernels();             // the best for this processor
//                            extern const RowKernels kPlainRowKernels;
//   row_kernels_plain.cpp  kPlainRowKernels, in scalar C++. These twins define the results.
//   row_kernels.cpp      the same kernels in Highway, which compiles the file once for each instruction set:
//
//       #include "base/simd.h"
//
//       #undef HWY_TARGET_INCLUDE
//       #define HWY_TARGET_INCLUDE "folder/row_kernels.cpp"
//       #include <hwy/foreach_target.h>  // before highway.h
//       #include <hwy/highway.h>
//
//       HWY_BEFORE_NAMESPACE();
//       namespace segdepth::HWY_NAMESPACE {
//       namespace { void fill(...) { ... } }
//       const RowKernels& row_kernels() {
//           static constexpr RowKernels kKernels = {.fill = fill};
//           return kKernels;
//       }
//       }
//       HWY_AFTER_NAMESPACE();
//
//       #if HWY_ONCE
//       namespace segdepth { SEGDEPTH_DISPATCH(RowKernels, row_kernels) }
//       #endif
//
// Every instruction set gives the bits of the plain twin, so floats are never fused or approximated, and sums run in
// an order that does not depend on the number of lanes. A unit test proves it with require_plain_results() of
// tests/unit/support/kernels.h. Callers fetch the table once for a row or a picture, not once for a sample.
#pragma once

// The vector unit of 32-bit Arm only approximates division and square roots, and flushes subnormals to zero.
#ifdef __arm__
#define HWY_COMPILE_ONLY_SCALAR
#endif

// Defines `name()` to return the table of the best instruction set that this processor has.
#define SEGDEPTH_DISPATCH(Kernels, name) \
    HWY_EXPORT(name);                    \
    const Kernels& name() { return HWY_DYNAMIC_DISPATCH(name)(); }
