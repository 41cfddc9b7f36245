// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/atoms/atom_syntax.h"

#include "support/fields.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

// A dictionary, and the energies that it points to.
struct RandomDictionary : Dictionary {
    RandomDictionary(Random& random, int width, int height) {
        const Field low = random_field(random, width, height, 0, 1);
        const Field high = random_field(random, width, height, 0, 100);
        a.assign(low, low);
        b.assign(high, high);
        assign(AtomUse::predicted, width, height, std::array<const CellSums*, 3>{&a, &b, &a}, {&b, &a}, 10);
    }

    CellSums a;
    CellSums b;
};

Bytes written(const Dictionary& dictionary, std::vector<Atom>& atoms) {
    AtomModels models = AtomModels::trained();
    RangeWriter writer;
    AtomSyntax().code(writer, dictionary, models, atoms);
    return writer.finish();
}

std::vector<Atom> read_back(const Dictionary& dictionary, ByteSpan bytes) {
    AtomModels models = AtomModels::trained();
    RangeReader reader(bytes);
    std::vector<Atom> atoms;
    AtomSyntax().code(reader, dictionary, models, atoms);
    return atoms;
}

TEST_LOOP(any_atoms_come_back, 40) {
    Random random(iteration);
    const int width = random.between(1, 100);
    const RandomDictionary dictionary(random, width, random.between(1, 100));
    std::vector<Atom> atoms(random.between(1, 60));
    for (Atom& atom : atoms) atom = random_atom(random, dictionary);
    const std::vector<Atom> given = atoms;
    const Bytes bytes = written(dictionary, atoms);
    REQUIRE(read_back(dictionary, bytes) == atoms && std::ranges::is_permutation(atoms, given));
}

TEST(an_atom_that_the_syntax_cannot_hold_stops_the_writer) {
    Random random(1);
    const RandomDictionary dictionary(random, 16, 16);
    const std::array<Atom, 4> wrong{
        {{8, 0, 1, 0, {}, 1}, {0, 0, 1, 3, {}, 1}, {0, 0, 1, 0, {0, 0, 2, false}, 1}, {0, 0, 1, 0, {}, 0}}};
    for (const Atom& atom : wrong) {
        std::vector<Atom> atoms{atom};
        REQUIRE_FAULT(Fault::internal, written(dictionary, atoms));
    }
}

// Zeros are read as ones for ever.
TEST(an_endless_list_is_refused) {
    Random random(1);
    REQUIRE_FAULT(Fault::damaged, read_back(RandomDictionary(random, 16, 16), {}));
}

}  // namespace
}  // namespace segdepth::test
