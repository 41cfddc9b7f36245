// SPDX-License-Identifier: LGPL-2.1-or-later
// Faults for tests/lint/check.sh, which only the pass over a whole folder can find.
#pragma once

inline int never_called() {
    int* nothing = nullptr;
    return *nothing;  // finds: clang-analyzer-core.NullDereference
}

template <class Number>
Number never_called_with(bool flag) {
    Number* nothing = nullptr;
    return flag ? *nothing : 0;  // finds: clang-analyzer-core.NullDereference
}
