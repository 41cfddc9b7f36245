// SPDX-License-Identifier: LGPL-2.1-or-later
// The format's arithmetic rounds to nearest and keeps subnormals, whatever the calling program has chosen for its own.
#pragma once

#include <cfenv>

namespace segdepth {

// While one lives, its thread has the default floating-point environment.
class DefaultFloatEnvironment {
public:
    DefaultFloatEnvironment() noexcept {
        std::fegetenv(&callers_);
        std::fesetenv(FE_DFL_ENV);
    }
    ~DefaultFloatEnvironment() { std::fesetenv(&callers_); }
    DefaultFloatEnvironment(const DefaultFloatEnvironment&) = delete;
    DefaultFloatEnvironment& operator=(const DefaultFloatEnvironment&) = delete;

private:
    std::fenv_t callers_{};
};

}  // namespace segdepth
