// SPDX-License-Identifier: LGPL-2.1-or-later
/* libsegdepth: a codec and renderer for depth maps. docs/api.md is the manual.
 *
 * An object may be used by one thread at a time; different objects are independent. No function keeps a pointer
 * that it was given, unless it says so. */
#ifndef SEGDEPTH_SEGDEPTH_H
#define SEGDEPTH_SEGDEPTH_H

#include "segdepth/codec.h"
#include "segdepth/render.h"
#include "segdepth/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, as "major.minor.patch". */
SEGDEPTH_API const char* segdepth_version(void);

/* Cause and remedy of this thread's last failure. Valid until its next failure. */
SEGDEPTH_API const char* segdepth_last_error(void);

/* Reads a stream header. */
SEGDEPTH_API SegdepthStatus segdepth_read_header(SegdepthBytes header, SegdepthInfo* info);

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_SEGDEPTH_H */
