// SPDX-License-Identifier: LGPL-2.1-or-later
/* Converting, viewing and comparing depth from any source. docs/files.md explains the settings.
 *
 * A list of "no reading" values is text: numbers parted by ',' or '|', or "none". Null and "auto" stand for what the
 * header says; without one, for 0 in distances and in integers of more than 8 bits that are not inverse depth.
 * Floats that are not finite are never readings. */
#ifndef SEGDEPTH_TOOLS_H
#define SEGDEPTH_TOOLS_H

#include "segdepth/codec.h"
#include "segdepth/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One depth picture, with all that is known of it. */
typedef struct SegdepthDepthMap {
    SegdepthImage image;
    SegdepthComponent alpha; /* the image's alpha, for packed depth; its data may be null */
    SegdepthBytes header;    /* of the stream that the depth came from; may be empty */
    int64_t reserved[4];
} SegdepthDepthMap;

/* What becomes of a reading that the output's samples cannot hold. */
typedef enum SegdepthOverflow {
    SEGDEPTH_OVERFLOW_AUTO = 0, /* a warning; then _CLIP on a full scale, such as inverse depth's, and else _HOLE */
    SEGDEPTH_OVERFLOW_HOLE = 1,
    SEGDEPTH_OVERFLOW_CLIP = 2,
    SEGDEPTH_OVERFLOW_ERROR = 3
} SegdepthOverflow;

/* Start from segdepth_converter_defaults(), which changes nothing. A string may be null. */
typedef struct SegdepthConverterSettings {
    /* The input. */
    const char* unpack;       /* the channels that hold its bytes, highest first, such as "bgr", "ay" or "float_argb" */
    SegdepthMeaning from;     /* what it knows overrides the header */
    const char* from_invalid; /* the values that mean "no reading" */
    int from_limited_range;   /* not 0: the full scale is 16 to 235 at 8 bits */
    int from_near_zero;       /* not 0: inverse depth that runs the other way, from near at 0, as a z-buffer does */
    double min;               /* readings outside become holes; in metres if distances are known, else in values */
    double max;

    /* The output. */
    SegdepthMeaning to;  /* what it does not know stays as it was */
    const char* invalid; /* the one value that holes get, "none" or "auto" */
    int bit_depth;       /* 0 chooses this and is_float */
    int is_float;
    const char* pack; /* as `unpack` */
    SegdepthOverflow overflow;
    int normalise; /* not 0: spread the values from `low` to `high` over the full scale of relative inverse depth */
    double low;    /* measured as `min`; an infinite end follows the pictures */
    double high;

    /* For disparity, in place of the header's camera: distance = focal * baseline / (disparity + disparity_offset). */
    double focal;    /* pixels */
    double baseline; /* metres */
    double disparity_offset;

    SegdepthWarner warner; /* kept until the converter is closed; it hears each warning once */
    int64_t reserved[8];
} SegdepthConverterSettings;

typedef struct SegdepthConverter SegdepthConverter;

SEGDEPTH_API void segdepth_converter_defaults(SegdepthConverterSettings* settings);

/* The caller closes the converter; after a failure it is null. */
SEGDEPTH_API SegdepthStatus segdepth_converter_open(const SegdepthConverterSettings* settings,
                                                    SegdepthConverter** converter);

/* Turns the model, bit_depth and is_float of an input's image into those of the output. Packed depth has 8 bits, is
 * grey or RGB, and may need alpha. */
SEGDEPTH_API SegdepthStatus segdepth_converter_format(const SegdepthConverter* converter, SegdepthImage* image,
                                                      int* needs_alpha);

/* The header that describes `input` once converted; its samples are not read. Packed depth has an empty one. The bytes
 * belong to the converter, until this is called again. */
SEGDEPTH_API SegdepthStatus segdepth_converter_header(SegdepthConverter* converter, const SegdepthDepthMap* input,
                                                      SegdepthBytes* header);

/* Fills the caller's `output`, of the input's size and of the format given above. Its header is ignored. */
SEGDEPTH_API SegdepthStatus segdepth_convert(SegdepthConverter* converter, const SegdepthDepthMap* input,
                                             const SegdepthDepthMap* output);

/* The `low` and `high` that the last picture was normalised with; not numbers before the first reading. */
SEGDEPTH_API SegdepthStatus segdepth_converter_range(const SegdepthConverter* converter, double* low, double* high);

/* Takes null too. */
SEGDEPTH_API void segdepth_converter_close(SegdepthConverter* converter);

/* In each, lightness rises evenly from far to near. */
typedef enum SegdepthColourMap {
    SEGDEPTH_COLOUR_MAP_SPECTRUM = 0, /* violet, blue, green, yellow */
    SEGDEPTH_COLOUR_MAP_EMBER = 1,    /* violet, red, orange, yellow */
    SEGDEPTH_COLOUR_MAP_GREY = 2
} SegdepthColourMap;

/* Start from segdepth_colouriser_defaults(). */
typedef struct SegdepthColouriserSettings {
    SegdepthColourMap map;
    double min; /* the map's ends, in metres if distances are known, else in values; infinite to follow the pictures */
    double max;
    int linear;              /* not 0: equal differences of distance get equal steps of colour; else equal ratios do */
    uint8_t hole_colour[4];  /* red, green, blue; the fourth is ignored */
    int scale;               /* not 0: rows below the picture show which colour is which depth */
    SegdepthMeaning meaning; /* what it knows overrides the header */
    int near_zero;           /* as the converter's from_near_zero */
    const char* invalid;     /* the values that mean "no reading" */
    SegdepthWarner warner;   /* as for the converter */
    int64_t reserved[8];
} SegdepthColouriserSettings;

typedef struct SegdepthColouriser SegdepthColouriser;

SEGDEPTH_API void segdepth_colouriser_defaults(SegdepthColouriserSettings* settings);

/* The caller closes the colouriser; after a failure it is null. */
SEGDEPTH_API SegdepthStatus segdepth_colouriser_open(const SegdepthColouriserSettings* settings,
                                                     SegdepthColouriser** colouriser);

/* Turns the depth's height into that of the colour picture. Only the scale makes them differ. */
SEGDEPTH_API SegdepthStatus segdepth_colouriser_height(const SegdepthColouriser* colouriser, int width, int* height);

/* Fills the caller's 8-bit RGB image. Give the pictures of a video in order, since each steadies the next. */
SEGDEPTH_API SegdepthStatus segdepth_colourise(SegdepthColouriser* colouriser, const SegdepthDepthMap* depth,
                                               const SegdepthImage* colour);

/* The `min` and `max` that the last picture was shown with; not numbers before the first reading. */
SEGDEPTH_API SegdepthStatus segdepth_colouriser_range(const SegdepthColouriser* colouriser, double* min, double* max);

/* Takes null too. */
SEGDEPTH_API void segdepth_colouriser_close(SegdepthColouriser* colouriser);

/* A zeroed structure holds the defaults. */
typedef struct SegdepthCompareSettings {
    const char* invalid;    /* the values that mean "no reading", in both pictures */
    double flying_distance; /* see SegdepthMetrics.flying; 0 for 1/32 of the range of the reference's readings */
    int64_t reserved[8];
} SegdepthCompareSettings;

/* Errors are in sample values, over the pixels where both pictures have a reading, and 0 if there are none. */
typedef struct SegdepthMetrics {
    int64_t pixels;
    int64_t compared;
    int64_t holes_changed; /* pixels that have a reading in only one of the pictures */
    int64_t flying; /* pixels between two of the reference's 3x3 readings, and beyond flying_distance from them all */
    double rmse;
    double mae; /* the mean magnitude */
    double max;
    int64_t reserved[8];
} SegdepthMetrics;

/* The pictures must have one size and, if both headers state it, one meaning. `settings` may be null. */
SEGDEPTH_API SegdepthStatus segdepth_compare(const SegdepthDepthMap* depth, const SegdepthDepthMap* reference,
                                             const SegdepthCompareSettings* settings, SegdepthMetrics* metrics);

/* Makes `total`, which starts zeroed, cover the pixels of `more` as well. */
SEGDEPTH_API SegdepthStatus segdepth_add_metrics(SegdepthMetrics* total, const SegdepthMetrics* more);

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_TOOLS_H */
