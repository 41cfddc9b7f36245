// SPDX-License-Identifier: LGPL-2.1-or-later
// RVL, the run-length and variable-length coder of depth that robots use for speed, as a peer for the benchmark.
//
// A frame is pairs of runs: so many zeros, so many other samples, and then the difference of each of those from the one
// before. Every number takes three bits to a nibble, whose fourth says that more follow.
#include <cstdint>
#include <ctime>
#include <exception>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using Frame = std::vector<std::uint16_t>;

class NibbleWriter {
public:
    explicit NibbleWriter(std::uint32_t* words) : next_(words) {}

    void put(std::uint32_t number) {
        for (bool more = true; more; number >>= 3) {
            more = number > 7;
            word_ = word_ << 4 | (number & 7) | (more ? 8 : 0);
            if (++count_ % 8 == 0) *next_++ = word_;
        }
    }
    // Returns the number of words.
    std::size_t finish() {
        while (count_ % 8 != 0) put(0);
        return count_ / 8;
    }

private:
    std::uint32_t* next_;
    std::uint32_t word_ = 0;
    std::size_t count_ = 0;
};

class NibbleReader {
public:
    explicit NibbleReader(const std::uint32_t* words) : next_(words) {}

    std::uint32_t get() {
        std::uint32_t number = 0;
        for (int shift = 0;; shift += 3) {
            if (count_++ % 8 == 0) word_ = *next_++;
            const std::uint32_t nibble = word_ >> 28;
            word_ <<= 4;
            number |= (nibble & 7) << shift;
            if (nibble < 8) return number;
        }
    }

private:
    const std::uint32_t* next_;
    std::uint32_t word_ = 0;
    std::size_t count_ = 0;
};

std::size_t encode(const Frame& frame, std::uint32_t* words) {
    NibbleWriter out(words);
    int last = 0;
    for (std::size_t at = 0; at < frame.size();) {
        const std::size_t start = at;
        while (at < frame.size() && frame[at] == 0) ++at;
        std::size_t end = at;
        while (end < frame.size() && frame[end] != 0) ++end;
        out.put(at - start);
        out.put(end - at);
        for (; at < end; last = frame[at++]) {
            const int difference = frame[at] - last;
            out.put((2 * difference) ^ (difference >> 31));
        }
    }
    return out.finish();
}

void decode(const std::uint32_t* words, Frame& frame) {
    NibbleReader in(words);
    std::uint32_t last = 0;
    for (std::size_t at = 0; at < frame.size();) {
        for (std::uint32_t zeros = in.get(); zeros > 0; --zeros) frame[at++] = 0;
        for (std::uint32_t others = in.get(); others > 0; --others) {
            const std::uint32_t folded = in.get();
            last += (folded >> 1) ^ -(folded & 1);
            frame[at++] = static_cast<std::uint16_t>(last);
        }
    }
}

void measure(const std::string& path, std::size_t area) {
    std::ifstream file(path, std::ios::binary);
    if (!file || area == 0)
        throw std::runtime_error("cannot read frames of " + std::to_string(area) + " samples from " + path);
    Frame frame(area);
    Frame decoded(area);
    std::vector<std::uint32_t> words(area + 8);  // no sample takes a word
    std::size_t bytes = 0;
    std::clock_t encoding = 0;
    std::clock_t decoding = 0;
    while (file.read(reinterpret_cast<char*>(frame.data()), static_cast<std::streamsize>(2 * area))) {
        const std::clock_t start = std::clock();
        bytes += 4 * encode(frame, words.data());
        const std::clock_t middle = std::clock();
        decode(words.data(), decoded);
        decoding += std::clock() - middle;
        encoding += middle - start;
        if (decoded != frame) throw std::runtime_error("a frame did not come back");
    }
    const auto seconds = [](std::clock_t ticks) { return static_cast<double>(ticks) / CLOCKS_PER_SEC; };
    std::cout << bytes << ' ' << seconds(encoding) << ' ' << seconds(decoding) << '\n';
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        std::cerr
            << "usage: rvl FILE SAMPLES_IN_A_FRAME\n"
               "FILE holds bare 16-bit frames. Prints their coded bytes, and the seconds to encode and to decode.\n";
        return 2;
    }
    try {
        measure(argv[1], std::stoul(argv[2]));
    } catch (const std::exception& error) {
        std::cerr << "rvl: " << error.what() << '\n';
        return 1;
    }
}
