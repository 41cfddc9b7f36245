// SPDX-License-Identifier: LGPL-2.1-or-later
#include "api/barrier.h"

#include <array>
#include <cstdio>
#include <new>

#include "segdepth/segdepth.h"

namespace segdepth {
namespace {

thread_local std::array<char, 1024> last_error{};

SegdepthStatus fail(SegdepthStatus status, const char* message) {
    (void)std::snprintf(last_error.data(), last_error.size(), "%s", message);
    return status;
}

SegdepthStatus status_of(Fault fault) {
    switch (fault) {
        case Fault::invalid_argument:
            return SEGDEPTH_ERROR_ARGUMENT;
        case Fault::damaged:
            return SEGDEPTH_ERROR_DAMAGED;
        case Fault::unsupported:
            return SEGDEPTH_ERROR_UNSUPPORTED;
        case Fault::mismatch:
            return SEGDEPTH_ERROR_MISMATCH;
        case Fault::internal:
            return SEGDEPTH_ERROR_SYSTEM;
    }
    return SEGDEPTH_ERROR_SYSTEM;
}

}  // namespace

SegdepthStatus status_of_current_exception() noexcept {
    try {
        throw;
    } catch (const Error& error) {
        return fail(status_of(error.fault()), error.what());
    } catch (const std::bad_alloc&) {
        return fail(SEGDEPTH_ERROR_MEMORY, "out of memory");
    } catch (const std::exception& error) {
        return fail(SEGDEPTH_ERROR_SYSTEM, error.what());
    } catch (...) {
        return fail(SEGDEPTH_ERROR_SYSTEM, "unknown failure");
    }
}

DepthMeaning from_api(const SegdepthMeaning& meaning) {
    if (static_cast<unsigned>(meaning.kind) > SEGDEPTH_KIND_DISPARITY) {
        throw Error(Fault::invalid_argument, "unknown kind of depth");
    }
    return {static_cast<DepthKind>(meaning.kind), meaning.unit, meaning.znear, meaning.zfar};
}

SegdepthMeaning to_api(const DepthMeaning& meaning) {
    return {static_cast<SegdepthKind>(meaning.kind), meaning.unit, meaning.znear, meaning.zfar};
}

}  // namespace segdepth

const char* segdepth_last_error(void) { return segdepth::last_error.data(); }
