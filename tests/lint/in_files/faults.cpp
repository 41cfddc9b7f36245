// SPDX-License-Identifier: LGPL-2.1-or-later
// Faults for tests/lint/check.sh, which only the pass over single files can find, and a plain one.
#include <memory>
#include <string>

using std::shared_ptr;     // finds: misc-unused-using-decls
namespace standard = std;  // finds: misc-unused-alias-decls

int after_the_standard_library(int number) {
    const auto text = std::make_unique<std::string>(std::to_string(number));
    int* nothing = nullptr;
    return text->empty() ? 0 : *nothing;  // finds: clang-analyzer-core.NullDereference
}

static int read(const int* place) { return *place; }  // finds: clang-analyzer-core.NullDereference

int through_a_call() { return read(nullptr); }
