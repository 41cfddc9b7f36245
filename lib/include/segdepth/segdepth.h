// SPDX-License-Identifier: LGPL-2.1-or-later
/* libsegdepth: a codec and renderer for depth maps. docs/api.md is the manual.
 *
 * An object may be used by one thread at a time; different objects are independent. No function keeps a pointer
 * that it was given, unless it says so. */
#ifndef SEGDEPTH_SEGDEPTH_H
#define SEGDEPTH_SEGDEPTH_H

#include "segdepth/cameras.h"
#include "segdepth/codec.h"
#include "segdepth/render.h"
#include "segdepth/tools.h"
#include "segdepth/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, as "major.minor.patch". */
SEGDEPTH_API const char* segdepth_version(void);

/* Cause and remedy of this thread's last failure. Valid until its next failure. Here and in warnings, a setting is
 * named by its field between backticks, such as `max_error`, so that a wrapper can put in a name of its own. */
SEGDEPTH_API const char* segdepth_last_error(void);

/* Reads a stream header. */
SEGDEPTH_API SegdepthStatus segdepth_read_header(SegdepthBytes header, SegdepthInfo* info);

typedef enum SegdepthText {
    SEGDEPTH_TEXT_INVALID,  /* the values that mean "no reading", such as "0,65535"; NaN and the infinities always do */
    SEGDEPTH_TEXT_TOLERANCE /* such as "2mm+0.5%" */
} SegdepthText;

#define SEGDEPTH_MAX_TEXT 1024 /* bytes that hold any such text */

/* Writes a part of a stream header as the encoder's settings take it, or "" if there is none, into `size` bytes. */
SEGDEPTH_API SegdepthStatus segdepth_header_text(SegdepthBytes header, SegdepthText which, char* text, size_t size);

/* Compares a decoded picture with its source; `header` is SegdepthPicture.header. Fails with SEGDEPTH_ERROR_MISMATCH,
 * naming the first pixel, if a hole has changed or a value is beyond what the header guarantees. */
SEGDEPTH_API SegdepthStatus segdepth_check_source(SegdepthBytes header, const SegdepthImage* decoded,
                                                  const SegdepthImage* source);

typedef struct SegdepthPacketInfo {
    int key;
    SegdepthBytes header; /* the stream's, inside the packet; empty unless it is a key packet made with repeat_header */
    int64_t reserved[4];
} SegdepthPacketInfo;

/* Needs no decoder. A header is given only if the packet's CRC vouches for it. */
SEGDEPTH_API SegdepthStatus segdepth_inspect_packet(SegdepthBytes packet, SegdepthPacketInfo* info);

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_SEGDEPTH_H */
