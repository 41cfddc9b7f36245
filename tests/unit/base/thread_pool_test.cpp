// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/thread_pool.h"

#include <array>

#include "support/test.h"

namespace segdepth::test {
namespace {

TEST(every_job_runs_once_whether_the_threads_slept_or_not) {
    ThreadPool pool(3);
    std::array<int, 5> runs{};
    for (int round = 0; round < 200; ++round) {
        if (round % 50 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(2));
        pool.run(1 + round % 5, [&](int job) { ++runs[job]; });
    }
    REQUIRE(runs == (std::array{200, 160, 120, 80, 40}));
}

TEST(the_largest_jobs_start_first) {
    std::vector<int> order;
    ThreadPool().run_largest_first(std::array<std::size_t, 4>{2, 9, 2, 5}, [&](int job) { order.push_back(job); });
    REQUIRE(order == (std::vector{1, 3, 0, 2}));
}

}  // namespace
}  // namespace segdepth::test
