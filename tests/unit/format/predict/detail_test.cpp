// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/detail.h"

#include "format/atoms/atom_kernels.h"
#include "support/fields.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

// The search weighs an atom by its exact window, although a large one is drawn only at the corners of cells.
TEST_LOOP(an_atom_adds_what_the_search_expects, 60) {
    Random random(iteration);
    ThreadPool pool(1);
    const int width = random.between(40, 150);
    Draft picture;
    picture.assign(soft_depth(iteration, width, random.between(40, 70)).view(), pool);
    DetailChannels channels;
    channels.start(picture, AtomUse::predicted, nullptr, 40, {}, pool);
    Atom atom = random_atom(random, channels.dictionary());
    atom.amplitude = 3;

    Field channel;
    channels.draw(atom.channel, pool, channel);
    Field expected = picture.pixels;
    atom_kernels().add_window(window_of(atom, width, picture.height()), channels.dictionary().weight_of(atom),
                              channel.view(), expected.view());
    Field drawn;
    drawn.resize_like(expected);
    channels.set_atoms(std::array{atom}, pool);
    for_each_strip(pool, width, picture.height(), [&](Strip strip) { channels.add(strip, {}, drawn); });
    REQUIRE(squared_difference(drawn, expected) <=
            (atom.level <= kCellLevel ? 0 : 0.1) * squared_difference(expected, picture.pixels));
}

}  // namespace
}  // namespace segdepth::test
