// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/entropy/range_coder.h"

#include <utility>

#include "base/portable_math.h"

namespace segdepth {

constinit const std::array<float, 4096> kBitCosts = [] {
    std::array<float, 4096> costs{};
    for (int i = 0; i < 4096; ++i) costs[i] = static_cast<float>(12 - portable_log2(i + 0.5));
    return costs;
}();

void RangeWriter::shift() {
    if (low_ >> 32 != 0) {
        // The interval never leaves [0, 1), so the carry stops inside the bytes written.
        for (auto byte = out_.rbegin(); ++*byte == 0;) ++byte;
    }
    out_.push_back(static_cast<std::uint8_t>(low_ >> 24));
    low_ = (low_ & 0xFFFFFF) << 8;
    range_ <<= 8;
}

double RangeWriter::bits() const { return 8.0 * static_cast<double>(out_.size()) + 32 - portable_log2(range_); }

Bytes RangeWriter::finish() {
    // The value in [low, low + range) that ends in most zeros. The range is at least 2^24, so one byte holds it.
    const std::uint64_t whole = (low_ + 0xFFFFFFFF) >> 32 << 32;
    low_ = whole < low_ + range_ ? whole : (low_ + 0xFFFFFF) >> 24 << 24;
    shift();
    while (!out_.empty() && out_.back() == 0) out_.pop_back();
    return std::move(out_);
}

double RangeReader::bits() const { return 8.0 * static_cast<double>(position_) - portable_log2(range_); }

}  // namespace segdepth
