// SPDX-License-Identifier: LGPL-2.1-or-later
// Stands in for libFuzzer in `make check`: feeds a target every file in the given folders, then seeded mutations of
// them. It needs no clang, and does the same on every run.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <vector>

#include "support/synthetic.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace {

using segdepth::test::Random;
using Input = std::vector<std::uint8_t>;

constexpr int kMutations = 600;

std::vector<Input> read_seeds(const std::vector<std::filesystem::path>& folders) {
    std::vector<Input> seeds;
    for (const auto& folder : folders) {
        for (const auto& entry : std::filesystem::directory_iterator(folder)) {
            std::ifstream file(entry.path(), std::ios::binary);
            seeds.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
        }
    }
    std::sort(seeds.begin(), seeds.end());  // a folder's order is arbitrary
    return seeds;
}

Input mutated(Input input, Random& random) {
    if (input.empty()) {
        input.resize(random.between(1, 200));
        for (std::uint8_t& byte : input) byte = random.between(0, 255);
    }
    for (int edits = random.between(1, 3); edits > 0 && !input.empty(); --edits) {
        // Squaring favours the start, where the headers are.
        const double place = random.uniform();
        const auto at = input.begin() + static_cast<std::ptrdiff_t>(place * place * static_cast<double>(input.size()));
        const int kind = random.between(0, 9);
        if (kind == 0) {
            input.erase(at, input.end());
        } else if (kind == 1) {
            input.insert(at, random.between(0, 255));
        } else if (kind < 4) {
            *at = random.chance(0.5) ? 0 : 255;
        } else {
            *at ^= 1 << random.between(0, 7);
        }
    }
    return input;
}

// The input is kept on disk while it runs, so that a crash leaves it behind. The copy has no spare capacity in which
// an overrun could hide from a sanitizer.
void feed(const Input& input, const std::filesystem::path& keep) {
    std::ofstream(keep, std::ios::binary)
        .write(reinterpret_cast<const char*>(input.data()), static_cast<std::streamsize>(input.size()));
    const Input exact(input.begin(), input.end());
    LLVMFuzzerTestOneInput(exact.data(), exact.size());
}

}  // namespace

int main(int argc, char** argv) {
    const std::filesystem::path keep = std::string(argv[0]) + ".input";
    std::vector<Input> seeds = read_seeds({argv + 1, argv + argc});
    std::printf("%s: %zu seeds, %d mutations\n", argv[0], seeds.size(), kMutations);
    std::fflush(stdout);
    seeds.emplace_back();
    for (const Input& seed : seeds) feed(seed, keep);
    Random random(1);
    for (int i = 0; i < kMutations; ++i) feed(mutated(seeds[i % seeds.size()], random), keep);
    std::filesystem::remove(keep);
    return EXIT_SUCCESS;
}
