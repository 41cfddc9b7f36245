// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/values/value_map.h"

#include "format/values/real_field.h"

namespace segdepth {
namespace {

bool has_scale(const ValueMap& map) {
    return map.kind == ValueMap::Kind::curve || map.kind == ValueMap::Kind::grid ||
           map.kind == ValueMap::Kind::multiples;
}

}  // namespace

void write_value_map(Bytes& out, const ValueMap& map, bool is_float) {
    put_varint(out, static_cast<int>(map.kind));
    if (map.kind == ValueMap::Kind::curve) put_varint(out, map.slack);
    if (!is_float) return;
    if (has_scale(map)) put_real(out, map.scale);
    put_little_endian(out, map.hole, sizeof(Word));
}

ValueMap read_value_map(ByteReader& in, bool is_float) {
    ValueMap map;
    const ValueMap::Kind last = is_float ? ValueMap::Kind::empty : ValueMap::Kind::curve;
    map.kind = static_cast<ValueMap::Kind>(in.varint_up_to(static_cast<int>(last), "unknown kind of value map"));
    if (map.kind == ValueMap::Kind::curve) map.slack = in.varint_up_to(kMaxCurveSlack, "impossible curve");
    if (!is_float) return map;
    if (has_scale(map)) {
        map.scale = read_real(in);
        const double least = map.kind == ValueMap::Kind::curve ? 0 : kLeastStep;
        check_stream(map.scale >= least && map.scale <= kGreatestStep, "impossible scale of a value map");
    }
    map.hole = static_cast<Word>(in.little_endian(sizeof(Word)));
    return map;
}

}  // namespace segdepth
