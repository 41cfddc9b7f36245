// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/slice_syntax.h"

namespace segdepth {

SampleHistory::SampleHistory() : state(std::make_unique<State>()) {}
SampleHistory::SampleHistory(const SampleHistory& other) : state(std::make_unique<State>(*other.state)) {}
SampleHistory& SampleHistory::operator=(const SampleHistory& other) {
    if (this != &other) *state = *other.state;
    return *this;
}
SampleHistory::~SampleHistory() = default;

bool SampleHistory::miscoded() const { return state->contexts.miscoded; }

}  // namespace segdepth
