#include "residual/exact/sample_coder.h"

#include <cmath>

#include "entropy/models.h"

namespace segdepth {

struct SampleHistory::State {
    std::array<NumberModel, 18> residuals;
};

SampleHistory::SampleHistory() : state(std::make_unique<State>()) {}
SampleHistory::SampleHistory(const SampleHistory& other) : state(std::make_unique<State>(*other.state)) {}
SampleHistory& SampleHistory::operator=(const SampleHistory& other) {
    if (this != &other) *state = *other.state;
    return *this;
}
SampleHistory::~SampleHistory() = default;

namespace {

template <class Coder>
void code_mask(Coder& coder, const SampleContext& context, View<std::uint8_t> holes) {
    std::array<BitModel, 32> models;
    for (int y = 0; y < holes.height; ++y) {
        for (int x = 0; x < holes.width; ++x) {
            const auto at = [&](int dx, int dy) { return holes.contains(x + dx, y + dy) ? holes(x + dx, y + dy) : 0; };
            const int before = !context.previous.empty() && context.previous(x, y) == context.invalid ? 16 : 0;
            BitModel& model = models[at(-1, 0) + 2 * at(0, -1) + 4 * at(-1, -1) + 8 * at(1, -1) + before];
            holes(x, y) = model.code(coder, holes(x, y) != 0) ? 1 : 0;
        }
    }
}

template <class Coder>
void code_samples(Coder& coder, DepthView source, const SampleContext& context, int bound, SampleHistory& history,
                  const Plane<std::uint8_t>& holes, View<Sample> decoded) {
    const int top = (1 << context.bit_depth) - 1;
    const int step = 2 * bound + 1;
    int left = 0;
    for (int y = 0; y < decoded.height; ++y) {
        for (int x = 0; x < decoded.width; ++x) {
            if (holes(x, y) != 0) {
                decoded(x, y) = static_cast<Sample>(context.invalid);
                continue;
            }
            const int above = y > 0 && holes(x, y - 1) == 0 ? decoded(x, y - 1) : left;
            int steps = 0;
            if constexpr (!Coder::kReading) {
                const int error = source(x, y) - left;
                steps = (error + (error < 0 ? -bound : bound)) / step;
            }
            const auto activity = std::bit_width(static_cast<unsigned>(std::abs(above - left) / step));
            steps = history.state->residuals[activity].code_signed(coder, steps);
            left = static_cast<int>(std::clamp<std::int64_t>(left + std::int64_t{steps} * step, 0, top));
            if (left == context.invalid) {
                left = static_cast<int>(code_bits(coder, Coder::kReading ? 0 : source(x, y), context.bit_depth));
            }
            decoded(x, y) = static_cast<Sample>(left);
        }
    }
}

}  // namespace

Bytes encode_mask(DepthView source, const SampleContext& context, Preset /*preset*/) {
    Plane<std::uint8_t> holes(source.width, source.height);
    bool any = false;
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) any |= (holes(x, y) = source(x, y) == context.invalid ? 1 : 0) != 0;
    }
    if (!any) return {};
    RangeWriter writer;
    code_mask(writer, context, holes.view());
    Bytes bytes = writer.finish();
    if (bytes.empty()) bytes.push_back(0);
    return bytes;
}

void decode_mask(ByteSpan bytes, const SampleContext& context, View<std::uint8_t> holes) {
    for (int y = 0; y < holes.height; ++y) std::fill_n(holes.row(y), holes.width, 0);
    if (bytes.empty()) return;
    check_stream(context.invalid >= 0, "holes without an invalid value");
    RangeReader reader(bytes);
    code_mask(reader, context, holes);
}

Bytes encode_samples(DepthView source, const SampleContext& context, const SampleSettings& settings,
                     SampleHistory& history, View<Sample> decoded) {
    int bound = settings.max_error < 0 ? 65535 : std::min(settings.max_error, 65535);
    if (settings.lambda > 0) bound = static_cast<int>(std::min<double>(bound, std::sqrt(settings.lambda)));
    const Bytes mask = encode_mask(source, context, settings.preset);
    Plane<std::uint8_t> holes(source.width, source.height);
    decode_mask(mask, context, holes.view());
    Bytes out;
    put_varint(out, bound);
    put_block(out, mask);
    RangeWriter writer;
    code_samples(writer, source, context, bound, history, holes, decoded);
    put_bytes(out, writer.finish());
    return out;
}

void decode_samples(ByteSpan bytes, const SampleContext& context, SampleHistory& history, View<Sample> decoded) {
    ByteReader in(bytes);
    const int bound = in.varint_up_to(65535, "error bound out of range");
    Plane<std::uint8_t> holes(decoded.width, decoded.height);
    decode_mask(in.block(), context, holes.view());
    RangeReader reader(in.rest());
    code_samples(reader, {}, context, bound, history, holes, decoded);
}

}  // namespace segdepth
