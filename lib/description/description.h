// SPDX-License-Identifier: LGPL-2.1-or-later
// Builds the header of a new stream from the input's own header and what the user states. None of this is normative.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "format/packet/stream_header.h"

namespace segdepth {

using Warn = std::function<void(const std::string&)>;

struct InputFormat {
    int width = 0;
    int height = 0;
    int bit_depth = 8;
    bool is_float = false;
};

// Of what the samples mean, the user's word overrides the input's header, which overrides the camera file.
struct HeaderOverrides {
    DepthMeaning meaning;
    std::string camera_file;
    std::string camera_names;
    std::vector<Camera> cameras{};  // in place of the file
    std::string pose_file{};
    double pose_start = 0;
    Warn warn{};  // told of doubts about the files; may be empty

    [[nodiscard]] bool has_cameras() const { return !camera_file.empty() || !cameras.empty(); }
};

// As much of `source` (which may be empty) as is still true of the input: filters may have changed it since.
StreamHeader inherit_header(ByteSpan source, const InputFormat& input, const Warn& warn);

// One header for the single views of `views`, stacked.
StreamHeader stack_headers(std::span<const StreamHeader> views);

// The header of one finished view.
StreamHeader view_header(const StreamHeader& stream, int view);

// The camera of a view in the pixels of the stream's pictures, at the pose of the picture that the header describes.
// Throws if there is none.
Camera camera_of_view(const StreamHeader& header, int view);

void apply_overrides(const HeaderOverrides& overrides, StreamHeader& header);

}  // namespace segdepth
