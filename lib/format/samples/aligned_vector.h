// SPDX-License-Identifier: LGPL-2.1-or-later
// A vector that starts on a cache line, for tables whose rows should not straddle two.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace segdepth::samples {

template <class T>
struct CacheAligned {
    using value_type = T;
    static constexpr std::align_val_t kLine{64};

    T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kLine)); }
    void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, kLine); }
    bool operator==(const CacheAligned&) const = default;
};

template <class T>
using AlignedVector = std::vector<T, CacheAligned<T>>;

}  // namespace segdepth::samples
