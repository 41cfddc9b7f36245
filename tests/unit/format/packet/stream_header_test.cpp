// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/stream_header.h"

#include <limits>

#include "support/test.h"

namespace segdepth::test {
namespace {

StreamHeader full_header() {
    StreamHeader header;
    header.format = {1920, 1080, 3, 16, 0, std::vector<Camera>(3)};
    header.meaning = {DepthKind::distance, 0.001, 0.25, std::numeric_limits<double>::infinity()};
    header.step = 0.5;
    header.guided = true;
    header.other_invalid = {0, -1.5F};
    header.limited_range = true;
    header.guarantee.tolerance = {0.01, {{1, 2}, {3, 4}}};
    for (int view = 0; view < 3; ++view) header.format.cameras[view].position[0] = 0.1 * view;
    return header;
}

}  // namespace

TEST(the_plainest_header_is_as_the_format_says) {
    StreamHeader header;
    header.format = {640, 48, 1, 8, -1, {}};
    REQUIRE(write_stream_header(header) == Bytes{'S', 'D', 2, 0, 0x80, 5, 48, 1, 8, 0, 0});
    header.format.version = 1;
    REQUIRE(write_stream_header(header) == Bytes{'S', 'D', 1, 0, 0x80, 5, 48, 1, 8, 0});
    header.guarantee.max_error = 3;
    REQUIRE(write_stream_header(header) == Bytes{'S', 'D', 2, 0, 0x80, 5, 48, 1, 8, 0, 5});
}

TEST(every_field_round_trips_through_padding) {
    const StreamHeader header = full_header();
    Bytes bytes = write_stream_header(header);
    bytes.resize(bytes.size() + 3);
    const StreamHeader read = read_stream_header(bytes);
    REQUIRE(stream_identity(bytes) == stream_identity(write_stream_header(header)));
    REQUIRE(read.other_invalid == header.other_invalid && read.limited_range && read.guarantee == header.guarantee);
    REQUIRE(read.meaning == header.meaning && read.step == header.step && read.guided);
    REQUIRE(read.format.cameras == header.format.cameras && read.format.invalid == 0 && read.format.height == 1080);
    REQUIRE(coding_format(read).cameras[2].meaning.unit == 0.5 && coding_format(read).meaning.unit == 0.0005);
    bytes.back() = 1;
    REQUIRE_FAULT(Fault::damaged, read_stream_header(bytes));
}

TEST(a_cut_header_is_damaged) {
    const Bytes bytes = write_stream_header(full_header());
    for (std::size_t size = 0; size < bytes.size(); ++size) {
        REQUIRE_FAULT(Fault::damaged, read_stream_header(ByteSpan(bytes).first(size)));
    }
}

TEST(a_later_version_or_tool_is_unsupported) {
    REQUIRE_FAULT(Fault::unsupported, read_stream_header(Bytes{'S', 'D', 3, 0, 1, 1, 1, 8, 0, 0}));
    REQUIRE_FAULT(Fault::unsupported, read_stream_header(Bytes{'S', 'D', 2, 0x80, 0x10, 1, 1, 1, 8, 0, 0}));
    REQUIRE_FAULT(Fault::unsupported, read_stream_header(Bytes{'S', 'D', 1, 0x80, 1, 1, 1, 1, 8, 0}));
}

TEST(limits_are_exact) {
    check_limits(8192, 8192, 2);
    check_limits(2048, 4095, 16);
    REQUIRE_FAULT(Fault::unsupported, check_limits(8193, 1, 1));
    REQUIRE_FAULT(Fault::unsupported, check_limits(1, 8193, 1));
    REQUIRE_FAULT(Fault::unsupported, check_limits(1, 1, 17));
    REQUIRE_FAULT(Fault::unsupported, check_limits(1, 4096, 16));
    REQUIRE_FAULT(Fault::unsupported, check_limits(8192, 5462, 3));
}

}  // namespace segdepth::test
