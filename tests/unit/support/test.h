// SPDX-License-Identifier: LGPL-2.1-or-later
// Check, with tests that register themselves. Each file is a suite, named after its path.
//
//     TEST(rejects_an_empty_packet) { REQUIRE_FAULT(Fault::damaged, decode({})); }
//     TEST_LOOP(round_trips, 20) { Random random(iteration); ... }
#pragma once

#include <check.h>

#include <exception>

#include "base/error.h"

#undef fail  // Check's deprecated macro breaks the standard streams.

namespace segdepth::test {

bool register_test(const TTest& test, int iterations) noexcept;

template <void (*Body)(int)>
void run_guarded(int iteration) {
    try {
        Body(iteration);
    } catch (const std::exception& error) {
        ck_abort_msg("unexpected exception: %s", error.what());
    }
}

template <class Action>
bool throws(Fault fault, Action action) {
    try {
        action();
    } catch (const Error& error) {
        return error.fault() == fault;
    }
    return false;
}

}  // namespace segdepth::test

#define TEST_LOOP(name, iterations)                                                                                    \
    static void name(int iteration);                                                                                   \
    [[maybe_unused]] static const bool name##_registered =                                                             \
        ::segdepth::test::register_test({#name, ::segdepth::test::run_guarded<name>, __FILE__, __LINE__}, iterations); \
    static void name([[maybe_unused]] int iteration)

#define TEST(name) TEST_LOOP(name, 1)

// Unlike ck_assert, which makes a system call each time it passes, this is free inside a loop over pixels.
#define REQUIRE(...) ((__VA_ARGS__) ? void() : void(ck_abort_msg("not true: %s", #__VA_ARGS__)))

#define REQUIRE_FAULT(fault, ...) REQUIRE(::segdepth::test::throws(fault, [&] { (void)(__VA_ARGS__); }))
