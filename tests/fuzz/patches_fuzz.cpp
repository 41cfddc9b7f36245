// SPDX-License-Identifier: LGPL-2.1-or-later
// Any bytes are a picture's patches or an Error, and the values that they give can be written as patches again.
// The first byte chooses the value map, and whether there is a previous picture.
#include <algorithm>
#include <cstdlib>

#include "format/values/patch_layer.h"
#include "support/refusal.h"

using namespace segdepth;

namespace {

// Their tables take far longer than a run, so they are made once. value_map_fuzz.cpp tries all others.
const std::vector<ValueMapping>& mappings() {
    using Kind = ValueMap::Kind;
    const ValueTolerance share{0.01, {}};
    const ValueTolerance line{0, {{1, 0.002}, {5, 0.02}}};
    static const std::vector<ValueMapping> list = {
        {{false, 255, 0, {255}, 0}, {}, {}},
        {{false, 65535, 0, {65535}, 0}, share, {.kind = Kind::curve, .slack = 3}},
        {{false, 1023, -1, {}, 0}, share, {}},
        {{true, 65535, 0, {}, 0.001}, {}, {.origin = -50}},
        {{true, 65535, 0, {-1}, 0}, line, {.kind = Kind::curve, .slack = 7, .scale = 0.5}},
        {{true, 65535, 0, {}, 0}, {}, {.kind = Kind::multiples, .scale = 0.001}},
        {{true, 65535, 0, {}, 0}, {}, {.kind = Kind::halves}},
        {{true, 65535, 0, {}, 0}, {}, {.kind = Kind::empty}},
    };
    return list;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0) return 0;
    const ValueMapping& mapping = mappings()[data[0] % mappings().size()];
    DepthPlane samples(7, 4);
    for (std::size_t i = 0; i < samples.area(); ++i) samples[i] = static_cast<Sample>(i % 7 < 4 ? 0 : 9 * i);
    WordPlane plain;
    mapping.apply(samples.view(), plain);
    const PatchContext context{mapping, samples.view(), (data[0] & 8) != 0 ? WordView(plain.view()) : WordView()};
    ThreadPool pool;

    Bytes bytes;
    put_block(bytes, {data + 1, size - 1});
    WordPlane patched = plain;
    if (test::refused([&] { read_patches(bytes, context, patched.view(), pool); })) return 0;

    WordPlane written = plain;
    WordPlane again = plain;
    read_patches(write_patches(context, patched.view(), written.view(), pool), context, again.view(), pool);
    if (!std::equal(patched.data(), patched.data() + patched.area(), again.data())) std::abort();
    return 0;
}
