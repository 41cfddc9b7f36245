// SPDX-License-Identifier: LGPL-2.1-or-later
// Decides which value each pixel must end with, once the picture coder has had its say. It is the last step before a
// packet, and looks at every pixel, so a guarantee does not rest on the design of any value map.
#pragma once

#include "base/thread_pool.h"
#include "format/values/value_mapping.h"

namespace segdepth {

// `target` receives the values of the decoded `samples`, but for those that would change a hole or break the
// guarantee. These get a value that does not, and that is cheap as a patch.
void choose_patches(const ValueMapping& mapping, const Guarantee& guarantee, WordView source, DepthView samples,
                    WordPlane& target, ThreadPool& pool);

}  // namespace segdepth
