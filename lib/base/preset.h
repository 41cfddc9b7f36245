// SPDX-License-Identifier: LGPL-2.1-or-later
// How much time an encoder may spend.
#pragma once

namespace segdepth {

enum class Preset { fast, medium, slow };

}  // namespace segdepth
