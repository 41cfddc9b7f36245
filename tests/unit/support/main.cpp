// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs every registered test. Check's own variables apply: CK_RUN_CASE=name picks a test, CK_FORK=no suits a debugger.
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <string_view>

#include "support/test.h"

namespace segdepth::test {
namespace {

// Only a hang should reach this, even under a sanitizer on a busy machine.
constexpr double kTimeoutSeconds = 600;

struct Registered {
    TTest test;
    int iterations;
};

std::deque<Registered>& registry() {
    static std::deque<Registered> tests;
    return tests;
}

int run_all() {
    SRunner* runner = srunner_create(nullptr);
    Suite* suite = nullptr;
    std::string_view file;
    for (const auto& [test, iterations] : registry()) {
        if (file != test.file) {
            file = test.file;
            suite = suite_create(test.file);
            srunner_add_suite(runner, suite);
        }
        TCase* test_case = tcase_create(test.name);
        tcase_set_timeout(test_case, kTimeoutSeconds);
        tcase_add_loop_test(test_case, &test, 0, iterations);
        suite_add_tcase(suite, test_case);
    }
    srunner_run_all(runner, CK_ENV);
    const int run = srunner_ntests_run(runner);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    std::printf("unit: %d passed, %d failed\n", run - failed, failed);
    return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

}  // namespace

bool register_test(const TTest& test, int iterations) noexcept {
    registry().push_back({test, iterations});
    return true;
}

}  // namespace segdepth::test

int main() { return segdepth::test::run_all(); }
