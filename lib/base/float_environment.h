// SPDX-License-Identifier: LGPL-2.1-or-later
// The format's arithmetic rounds to nearest and keeps subnormals, whatever the calling program has chosen for its own.
#pragma once

#include <cfenv>

// MinGW's fesetenv() does not reach the SSE unit, which does the arithmetic.
#if defined(__MINGW32__) && defined(__SSE__)
#define SEGDEPTH_SETS_SSE_MODE
#include <xmmintrin.h>
#endif

namespace segdepth {

// While one lives, its thread has the default floating-point environment.
class DefaultFloatEnvironment {
public:
    DefaultFloatEnvironment() noexcept {
        std::fegetenv(&callers_);
        std::fesetenv(FE_DFL_ENV);
#ifdef SEGDEPTH_SETS_SSE_MODE
        _mm_setcsr(_MM_MASK_MASK);
#endif
    }
    ~DefaultFloatEnvironment() {
        std::fesetenv(&callers_);
#ifdef SEGDEPTH_SETS_SSE_MODE
        _mm_setcsr(callers_sse_mode_);
#endif
    }
    DefaultFloatEnvironment(const DefaultFloatEnvironment&) = delete;
    DefaultFloatEnvironment& operator=(const DefaultFloatEnvironment&) = delete;

private:
    std::fenv_t callers_{};
#ifdef SEGDEPTH_SETS_SSE_MODE
    unsigned callers_sse_mode_ = _mm_getcsr();
#endif
};

}  // namespace segdepth
