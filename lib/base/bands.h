// SPDX-License-Identifier: LGPL-2.1-or-later
// Shares a picture's rows among threads.
#pragma once

#include <algorithm>

#include "base/thread_pool.h"

namespace segdepth {

// Calls job(top, bottom) for bands that cover 0..height and start at multiples of four rows, the tallest chroma
// block. The bands follow the thread count, so a row's result must not depend on its band.
template <class Job>
void for_each_band(ThreadPool& pool, int height, const Job& job, int bands_per_thread = 4) {
    const int wanted = pool.threads() > 1 ? pool.threads() * bands_per_thread : 1;
    const int rows = std::max(4, ((height + wanted - 1) / wanted + 3) / 4 * 4);
    pool.run((height + rows - 1) / rows, [&](int band) { job(band * rows, std::min(height, (band + 1) * rows)); });
}

}  // namespace segdepth
