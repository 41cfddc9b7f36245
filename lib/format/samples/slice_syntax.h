// SPDX-License-Identifier: LGPL-2.1-or-later
// The parts of a slice, in their order (format 7.1), and what they leave for the next picture.
#pragma once

#include "base/preset.h"
#include "format/samples/pyramid/pyramid_coder.h"
#include "format/samples/raster/context_coder.h"
#include "format/samples/raster/network_coder.h"
#include "format/samples/raster/noise_coder.h"
#include "format/samples/sample_coder.h"
#include "format/samples/wavefront/strip_network_coder.h"
#include "format/samples/wavefront/wavefront_coder.h"

namespace segdepth {
namespace samples {

enum class SampleMethod : std::uint8_t { repeat, packed, raster, pyramid, wavefront };

// The first byte of a slice.
struct SampleCoding {
    SampleMethod method = SampleMethod::repeat;
    ModelSize models = ModelSize::counters;

    static constexpr std::uint8_t kWavefrontByte = 16;  // from version 2 on; one more with the small network

    [[nodiscard]] std::uint8_t byte() const {
        if (method == SampleMethod::wavefront) return kWavefrontByte + static_cast<int>(models);
        return static_cast<std::uint8_t>(static_cast<int>(method) | static_cast<int>(models) << 2);
    }
};

// What only the encoder keeps from slice to slice.
struct EncoderMemo {
    SampleCoding kind{SampleMethod::raster};
    Preset preset = Preset::medium;
    int slices = 0;   // coded since the key picture
    double rate = 1;  // of the last slice, in bits a sample
    int table_width = 0;
    double lambda = 0;
    double squared_error = 0;
};

}  // namespace samples

struct SampleHistory::State {
    samples::ValueTable table;
    samples::MaskModels mask;
    samples::ContextModels contexts;
    samples::NoiseModels noise;
    samples::NetworkModels network;
    samples::PyramidModels pyramid;
    samples::WavefrontModels wavefront;
    samples::StripNetworkModels strip_network;
    samples::EncoderMemo memo;
};

namespace samples {

// The ranks of a raster slice with counters.
template <class Coder>
void code_symbols(Coder& coder, bool grainy, SampleHistory::State& state, RankPicture& picture, DepthView previous) {
    if (coder.bit(grainy, kEven)) {
        code_as_noise(coder, state.noise, picture);
    } else {
        code_with_contexts(coder, state.contexts, picture, previous);
    }
}

}  // namespace samples
}  // namespace segdepth
