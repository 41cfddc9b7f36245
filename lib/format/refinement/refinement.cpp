// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/refinement/refinement.h"

#include "base/error.h"
#include "model/picture.h"

namespace segdepth {
namespace {

// From the lowest bit.
template <class Visit>
void for_each_field(Refinement& refinement, const Visit& visit) {
    visit(refinement.qp, 7);
    visit(refinement.hard_edges, 1);
    for (int level = 0; level < kRefinementLevels; ++level) {
        for (int offer = 0; offer < kOffersOfLevel[level]; ++offer) visit(refinement.gains[level][offer], 3);
    }
}

}  // namespace

void write_refinement(Bytes& out, const Refinement& refinement) {
    Refinement fields = refinement;
    unsigned word = 0;
    int shift = 0;
    for_each_field(fields, [&](int value, int bits) {
        check_writer(value >= 0 && value < 1 << bits, "a refinement's setting is out of range");
        word |= static_cast<unsigned>(value) << shift;
        shift += bits;
    });
    put_little_endian(out, word, kRefinementBytes);
}

Refinement read_refinement(ByteReader& in) {
    Refinement refinement;
    auto word = in.little_endian(kRefinementBytes);
    for_each_field(refinement, [&](auto& value, int bits) {
        value = static_cast<int>(word & ((1U << bits) - 1));
        word >>= bits;
    });
    check_stream(refinement.qp <= kMaxQp, "QP out of range");
    return refinement;
}

}  // namespace segdepth
