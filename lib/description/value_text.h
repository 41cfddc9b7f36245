// SPDX-License-Identifier: LGPL-2.1-or-later
// Tolerances and lists of "no reading" values, as people write them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "format/packet/stream_header.h"

namespace segdepth {

// "2mm", "1%", "2mm+0.5%" or "2mm@1m,20mm@5m". A number without a unit is in the units of the values.
// Both throw Fault::invalid_argument with the remedy.
ValueTolerance parse_tolerance(std::string_view text, const DepthMeaning& meaning);
// "0,65535". It may hold nan, inf and -inf.
std::vector<float> parse_invalid_values(std::string_view text);

// In the same forms. Each is empty if the header has none.
std::string tolerance_text(const StreamHeader& header);
std::string invalid_values_text(const StreamHeader& header);

}  // namespace segdepth
