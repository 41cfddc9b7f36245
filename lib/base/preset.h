// How much time an encoder may spend.
#pragma once

namespace segdepth {

enum class Preset { fast, medium, slow };

}  // namespace segdepth
