// SPDX-License-Identifier: LGPL-2.1-or-later
/* Types that every part of libsegdepth's C API shares. Include segdepth/segdepth.h rather than this file.
 *
 * Structures end in reserved words, which are checked to be zero: start from a zeroed structure or from its defaults.
 */
#ifndef SEGDEPTH_TYPES_H
#define SEGDEPTH_TYPES_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SEGDEPTH_VERSION "2.0.0"

#if defined(_WIN32)
#define SEGDEPTH_API /* the linker's list of exports does this there */
#else
#define SEGDEPTH_API __attribute__((visibility("default")))
#endif

#define SEGDEPTH_MAX_SIDE 8192        /* width and height of one view */
#define SEGDEPTH_MAX_VIEWS 16         /* in one stream */
#define SEGDEPTH_MAX_ROWS 65535       /* of all views stacked */
#define SEGDEPTH_MAX_PIXELS (1 << 27) /* of all views stacked */

/* Failures are negative, and segdepth_last_error() explains them. */
typedef enum SegdepthStatus {
    SEGDEPTH_OK = 0,
    SEGDEPTH_SKIPPED = 1,            /* a predicted packet came before the first key frame */
    SEGDEPTH_ERROR_ARGUMENT = -1,    /* the caller's settings or input */
    SEGDEPTH_ERROR_DAMAGED = -2,     /* bytes that no encoder writes */
    SEGDEPTH_ERROR_UNSUPPORTED = -3, /* beyond this version or its limits */
    SEGDEPTH_ERROR_MISMATCH = -4,    /* not the colour or base picture that a guided layer was coded with */
    SEGDEPTH_ERROR_MEMORY = -5,
    SEGDEPTH_ERROR_SYSTEM = -6 /* anything else, such as a thread that could not start */
} SegdepthStatus;

/* Bytes that belong to someone else; each function says for how long. Empty when `size` is 0. */
typedef struct SegdepthBytes {
    const uint8_t* data;
    size_t size;
} SegdepthBytes;

typedef enum SegdepthModel {
    SEGDEPTH_MODEL_GREY = 0, /* one component */
    SEGDEPTH_MODEL_YUV = 1,
    SEGDEPTH_MODEL_RGB = 2,
    SEGDEPTH_MODEL_PALETTE = 3 /* one 8-bit component that indexes `palette` */
} SegdepthModel;

typedef struct SegdepthComponent {
    uint8_t* data;    /* the top left sample; any alignment */
    ptrdiff_t stride; /* bytes from row to row; may be negative */
    int step;         /* bytes from sample to sample; may be negative */
} SegdepthComponent;

/* Describes a planar or packed picture, depth or colour, in the caller's memory. Inputs are never written to. */
typedef struct SegdepthImage {
    int width;
    int height;
    SegdepthModel model;
    int bit_depth;  /* integers: 8 in a byte, 9 to 16 in two bytes. Floats: 16 or 32 */
    int is_float;   /* only for depth */
    int big_endian; /* the order of the bytes in a sample */
    int shift;      /* unused low bits in an integer sample */
    int chroma_shift_x;
    int chroma_shift_y;
    SegdepthComponent components[3]; /* Y, U, V or R, G, B */
    uint32_t* palette;               /* 256 entries of 0xAARRGGBB */
    int64_t reserved[4];
} SegdepthImage;

typedef enum SegdepthKind {
    SEGDEPTH_KIND_UNKNOWN = 0,
    SEGDEPTH_KIND_DISTANCE = 1,
    SEGDEPTH_KIND_INVERSE = 2, /* linear in 1/z: zfar at 0, znear at full scale */
    SEGDEPTH_KIND_DISPARITY = 3
} SegdepthKind;

/* What depth values mean. A field that is 0 is not known. */
typedef struct SegdepthMeaning {
    SegdepthKind kind;
    double unit; /* metres (distance) or pixels (disparity) for a value of 1 */
    double znear;
    double zfar; /* may be infinite */
} SegdepthMeaning;

#define SEGDEPTH_INVALID_NONE (-1) /* every value is a reading */
#define SEGDEPTH_INVALID_AUTO (-2) /* what the input's header says; else 0 above 8 bits, and none at 8 */

typedef enum SegdepthProfile {
    SEGDEPTH_PROFILE_PLAIN = 0,    /* one view, complete without colour */
    SEGDEPTH_PROFILE_GUIDED = 1,   /* one view whose packets may hold guided layers */
    SEGDEPTH_PROFILE_MULTIVIEW = 2 /* several views, with or without guided layers */
} SegdepthProfile;

/* What a stream header says. The same bytes are a stream's extradata and AV_FRAME_DATA_SEGDEPTH_INFO. */
typedef struct SegdepthInfo {
    SegdepthProfile profile;
    int width;
    int height; /* of one view */
    int views;
    int bit_depth; /* of the coded samples */
    int invalid;   /* the value that means "no reading", or SEGDEPTH_INVALID_NONE */
    double step;   /* above 0 for float depth on a grid: its quantiser */
    SegdepthMeaning meaning;
    int cameras;       /* 0, or one for each view */
    int version;       /* of the format */
    int float_bits;    /* 0 for integer depth; else 32, or 16 if the source was half floats and is kept exactly */
    int limited_range; /* the source was tagged as having video's limited range; no value was changed for it */

    /* What the encoder guaranteed; format 1 does not say. Pieces that were joined may differ in these, and a decoded
     * picture's own header has those of its piece. */
    int lossless;
    int max_error;     /* in values, or in steps of float depth; -1 if there is no such bound */
    int has_tolerance; /* segdepth_header_text() gives it */
    int64_t reserved[5];
} SegdepthInfo;

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_TYPES_H */
