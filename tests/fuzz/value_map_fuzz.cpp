// SPDX-License-Identifier: LGPL-2.1-or-later
// Whatever guarantee and value map a key packet states, no sample but the hole's stands for a value that is no reading.
//
// Input: a byte that chooses the stream's values, then a guarantee and a map as in a packet.
#include <cstdlib>

#include "format/values/value_mapping.h"
#include "support/refusal.h"

using namespace segdepth;

namespace {

ValueFormat value_format_of(int choice) {
    ValueFormat format;
    format.is_float = (choice & 1) != 0;
    format.max_value = format.is_float || (choice & 2) != 0 ? 65535 : 255;
    format.invalid = format.is_float ? 0 : (choice >> 2 & 3) - 1;
    if (format.is_float && (choice & 4) != 0) format.step = (choice & 8) != 0 ? kGreatestStep : kLeastStep;
    if (format.invalid >= 0 && (choice & 16) != 0) format.other_invalid = {3, 4, 255};
    return format;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::optional<ValueMapping> mapping;
    const bool refused = test::refused([&] {
        ByteReader in({data, size});
        const ValueFormat format = value_format_of(in.byte());
        const Guarantee guarantee = read_guarantee(in);
        mapping.emplace(format, guarantee.tolerance, read_value_map(in, format.is_float));
    });
    if (refused || mapping->map().kind == ValueMap::Kind::halves) return 0;
    const int last = mapping->map().kind == ValueMap::Kind::curve ? 65535 : mapping->format().max_value;
    for (const int sample : {0, 1, 2, 3, 100, last / 2, last - 1, last}) {
        if (sample == mapping->hole_sample()) continue;
        const Word value = mapping->value_of(static_cast<Sample>(sample));
        if (!mapping->is_reading(value)) std::abort();
        for (const int spacings : {-(1 << 20), 1, 1 << 20}) static_cast<void>(mapping->corrected(value, spacings));
    }
    return 0;
}
