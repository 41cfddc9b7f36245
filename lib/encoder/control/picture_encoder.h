// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes pictures into their base and guided layers. It knows nothing of packets, timestamps or bit rates.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "base/bytes.h"
#include "base/preset.h"
#include "base/thread_pool.h"
#include "format/refinement/refinement.h"
#include "model/colour_picture.h"
#include "model/picture.h"

namespace segdepth {

enum class Tune { depth, synthesis };

struct PictureSettings {
    Preset preset = Preset::medium;
    Tune tune = Tune::depth;
    Method method = Method::automatic;
    int max_error = 0;     // -1 for no bound
    int slices = 0;        // in each view; 0 follows size and preset
    double max_shift = 0;  // Tune::synthesis without a second camera: the near plane's shift in pixels
    std::map<std::string, double> method_parameters;
    bool ultrafast = false;  // with Preset::fast, and without a qp: the quickest sample coder
};

struct PictureInput {
    DepthView depth;                        // the views stacked
    std::span<const ColourPicture> colour;  // one for each view, or none
    int qp = -1;                            // -1: only max_error limits the error
    bool key = true;
    bool alone = false;  // a key picture from which none will be predicted
    DepthView next;      // the picture that will be predicted from this one, if known
};

struct CodedPicture {
    Bytes base;
    Bytes guided;  // empty when the colour was absent or did not pay
    // As in Packet.
    bool refined = false;
    std::optional<Refinement> refinement;
    // Both are valid until the next call.
    DepthView base_picture;      // what a decoder gives
    DepthView finished_picture;  // what the colour makes of it; the published methods do not tell
};

class PictureEncoder {
public:
    // Throws Fault::invalid_argument for parameters that the method cannot honour.
    PictureEncoder(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool);
    ~PictureEncoder();

    CodedPicture encode(const PictureInput& input);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace segdepth
