// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads one slice (format 7.1).
#include "format/samples/packed_samples.h"
#include "format/samples/slice_syntax.h"

namespace segdepth {
namespace samples {
namespace {

SampleCoding read_kind(ByteReader& in, int version) {
    const std::uint8_t byte = in.byte();
    if (byte == SampleCoding::kWavefrontByte && version >= 2) return {SampleMethod::wavefront};
    if (byte == SampleCoding::kWavefrontByte + 1 && version >= 2) return {SampleMethod::wavefront, ModelSize::small};
    const SampleCoding kind{static_cast<SampleMethod>(byte & 3), static_cast<ModelSize>(byte >> 2)};
    if (kind.models > (kind.method >= SampleMethod::raster ? ModelSize::large : ModelSize::counters)) {
        throw Error(Fault::unsupported, "unknown sample coding method " + std::to_string(byte) + "; update segdepth");
    }
    return kind;
}

void decode_modelled(ByteReader& in, SampleCoding kind, const SampleContext& context, SampleHistory::State& state,
                     View<Sample> decoded) {
    const bool has_symbols = kind.method == SampleMethod::raster && kind.models == ModelSize::counters;
    RangeReader reader(has_symbols ? in.block() : in.rest());
    RankPicture picture;
    code_holes(reader, state.mask, context, decoded, picture.holes);
    code_table(reader, context, {}, state.table);
    const std::vector<Sample> rank_of = nearest_ranks(state.table);
    if (kind.method == SampleMethod::pyramid) {
        PyramidSlice slice{context, {}, picture.holes, state.table, rank_of};
        slice.header.code(reader, context);
        PyramidModeller modeller(state.pyramid, context.version, kind.models);
        NoChoices none;
        PyramidCoder(reader, none, modeller, slice, decoded).code();
        return;
    }
    picture.ranks = RankPlane(decoded.width, decoded.height);
    picture.top = static_cast<int>(state.table.size()) - 1;
    if (!context.previous.empty()) code_still_blocks(reader, picture);
    if (!has_symbols || !picture.still.empty()) add_previous(context, rank_of, picture);
    if (has_symbols) {
        ByteSpan rest = in.rest();
        SymbolReader symbols(rest);
        code_symbols(symbols, false, state, picture, context.previous);
    } else if (kind.method == SampleMethod::wavefront) {
        code_with_strip_network(reader, state.strip_network, 0, picture);
    } else {
        code_with_network(reader, state.network, context.version, kind.models == ModelSize::large, picture);
    }
    from_ranks(picture, state.table, context.invalid, decoded);
}

}  // namespace
}  // namespace samples

void decode_samples(ByteSpan bytes, const SampleContext& context, SampleHistory& history, View<Sample> decoded) {
    ByteReader in(bytes);
    const samples::SampleCoding kind = samples::read_kind(in, context.version);
    if (kind.method == samples::SampleMethod::repeat) {
        check_stream(!context.previous.empty(), "a slice repeats a picture that is not there");
        copy(context.previous, decoded);
    } else if (kind.method == samples::SampleMethod::packed) {
        samples::unpack_samples(in, context.bit_depth, decoded);
        history = SampleHistory();
    } else if (kind.method == samples::SampleMethod::wavefront && kind.models == samples::ModelSize::counters) {
        SampleHistory::State& state = *history.state;
        RangeReader reader(in.block());
        samples::code_table(reader, context, {}, state.table);
        samples::read_wavefront(in, context, state.table, state.wavefront, decoded);
    } else {
        samples::decode_modelled(in, kind, context, *history.state, decoded);
    }
}

}  // namespace segdepth
