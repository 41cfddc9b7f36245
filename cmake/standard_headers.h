// SPDX-License-Identifier: LGPL-2.1-or-later
// Precompiled, since reading these takes a third of the build. Each file still names what it uses: clang-tidy compiles
// it without this one.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <thread>
#include <vector>
