// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/values/patch_layer.h"

#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

ValueMapping some_mapping(int kind) {
    const ValueTolerance tolerance{0.01, {{0, 2}}};
    if (kind == 0) return {{false, 1023, 0, {1023}, 0}, tolerance, {}};
    if (kind == 1) return {{true, 65535, 0, {0}, 0.25}, {}, {}};
    return {{true, 65535, 0, {}, 0}, tolerance, {.kind = ValueMap::Kind::curve, .slack = 3}};
}

}  // namespace

// The last picture is large enough for two bands.
TEST_LOOP(any_target_is_reached_and_other_bytes_are_safe, 13) {
    Random random(iteration);
    const ValueMapping mapping = some_mapping(iteration % 3);
    const int side = iteration == 12 ? 370 : random.between(1, 40);
    DepthPlane samples = noise_depth(random, side, side, 10);
    add_holes(random, samples, 3);
    WordPlane mapped;
    mapping.apply(samples.view(), mapped);
    WordPlane target = mapped;
    for (std::size_t i = 0; i < target.area(); ++i) {
        if (random.chance(0.7) && i > 0) continue;
        const auto any = static_cast<Word>(mapping.format().is_float ? random.next() : random.next() % 1024);
        target[i] = random.chance(0.5) ? any : mapping.corrected(mapped[i], random.between(1, 3)).value_or(any);
    }

    ThreadPool pool(2);
    const WordPlane previous = mapped;
    const PatchContext context{mapping, samples.view(), iteration % 2 ? previous.view() : WordView()};
    WordPlane written = mapped;
    Bytes bytes = write_patches(context, target.view(), written.view(), pool);
    WordPlane read = mapped;
    read_patches(bytes, context, read.view(), pool);
    REQUIRE(written == target && read == target);

    for (int trial = 0; trial < 20 && iteration < 12; ++trial) {
        bytes[random.between(0, static_cast<int>(bytes.size()) - 1)] = random.between(0, 255);
        read = mapped;
        throws(Fault::damaged, [&] { read_patches(bytes, context, read.view(), pool); });
        REQUIRE(mapping.format().is_float || *std::max_element(read.data(), read.data() + read.area()) < 1024);
    }
}

}  // namespace segdepth::test
