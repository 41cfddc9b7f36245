// SPDX-License-Identifier: LGPL-2.1-or-later
// Any text is a tolerance, a list of "no reading" values, a byte order, or an Error. A tolerance that was accepted can
// be stored, and the tags that describe a stream can be given back as options.
#include <cstdlib>

#include "description/value_text.h"
#include "render/convert/byte_packing.h"
#include "render/sample_meaning.h"
#include "support/refusal.h"

using namespace segdepth;

namespace {

void try_tolerance(const std::string& text, const DepthMeaning& meaning) {
    StreamHeader header;
    header.meaning = meaning;
    ValueTolerance& tolerance = header.guarantee.tolerance;
    if (test::refused([&] { tolerance = parse_tolerance(text, meaning); }) || tolerance.empty()) return;
    Bytes bytes;
    write_guarantee(bytes, header.guarantee);
    ByteReader in(bytes);
    if (read_guarantee(in) != header.guarantee) std::abort();
    // Rounding to the tag's digits may merge two points, and then it is refused.
    test::refused([&] { parse_tolerance(tolerance_text(header), meaning); });
}

void try_invalid_values(const std::string& text) {
    HoleValues values;
    if (test::refused([&] { values = parse_hole_values(text.c_str(), "invalid"); }) || !values) return;
    StreamHeader header;
    header.float_bits = 32;
    std::ranges::copy_if(*values, std::back_inserter(header.other_invalid), [](float v) { return std::isfinite(v); });
    if (header.other_invalid.empty()) return;
    if (parse_invalid_values(invalid_values_text(header)) != header.other_invalid) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string text(data, data + size);
    try_tolerance(text, {});
    try_tolerance(text, {size % 2 == 0 ? DepthKind::distance : DepthKind::disparity, 0.001});
    try_invalid_values(text);
    test::refused([&] { return BytePacking(text, "pack"); });
    return 0;
}
