// SPDX-License-Identifier: LGPL-2.1-or-later
/* Encoding and decoding. Include segdepth/segdepth.h rather than this file.
 *
 *     depth ------------------------------> encoder -> packet -> decoder -> base picture
 *     depth, colour -> guide -> guide bytes ---^                    '-> layer bytes, colour -> finisher -> depth
 *
 * Bytes and strings that an object gives out belong to it, and last until the next call on it unless stated otherwise.
 * Times are in microseconds. A picture of several views has them stacked top to bottom. Closing NULL does nothing. */
#ifndef SEGDEPTH_CODEC_H
#define SEGDEPTH_CODEC_H

#include "segdepth/cameras.h"
#include "segdepth/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Told of things that are allowed but probably not meant, on the calling thread and once for each kind. */
typedef struct SegdepthWarner {
    void (*warn)(void* opaque, const char* message); /* or NULL */
    void* opaque;
} SegdepthWarner;

/* ---- Encoder ---- */

#define SEGDEPTH_MAX_QP 111
#define SEGDEPTH_UNSET (-1)

typedef enum SegdepthPreset {
    SEGDEPTH_PRESET_FAST,
    SEGDEPTH_PRESET_MEDIUM,
    SEGDEPTH_PRESET_SLOW,
    SEGDEPTH_PRESET_ULTRAFAST /* for lossless and bounded coding; with qp or bit_rate it is fast */
} SegdepthPreset;

typedef enum SegdepthTune { SEGDEPTH_TUNE_DEPTH, SEGDEPTH_TUNE_SYNTHESIS } SegdepthTune;

typedef enum SegdepthMethod {
    SEGDEPTH_METHOD_AUTO,
    SEGDEPTH_METHOD_MERGE,
    SEGDEPTH_METHOD_HIERARCHY,
    SEGDEPTH_METHOD_QUADTREE,
    SEGDEPTH_METHOD_SILHOUETTES,
    SEGDEPTH_METHOD_EDGEBLOCKS
} SegdepthMethod;

/* docs/options.md explains these under the names of FFmpeg's options. */
typedef struct SegdepthEncoderSettings {
    /* The input, as in SegdepthImage. */
    int width;
    int height;
    int bit_depth;
    int is_float;
    SegdepthBytes source_header; /* optional: from the guide, decoder or finisher that the input comes from */

    int qp;           /* or SEGDEPTH_UNSET */
    int max_error;    /* or SEGDEPTH_UNSET; lossless if neither qp nor bit_rate is set */
    int64_t bit_rate; /* bits a second, or 0 */
    double frame_rate;
    SegdepthPreset preset;
    SegdepthTune tune;
    double max_shift;
    SegdepthMethod method;
    const char* method_parameters; /* "key=value:key=value", or NULL */

    int invalid;       /* a value, SEGDEPTH_INVALID_NONE or SEGDEPTH_INVALID_AUTO */
    double depth_step; /* of float depth; 0 keeps every bit, or else the tolerance */
    SegdepthMeaning meaning;
    const char* camera_file; /* or NULL */
    const char* camera_name; /* NULL for the file's first source camera */

    int key_interval;
    int scene_cuts;
    int slices;  /* in each view; 0 follows size and preset */
    int threads; /* 0 for one on each processor; the stream does not depend on it */

    SegdepthWarner warner; /* kept until the encoder is closed */

    const char* tolerance;      /* "2mm", "1%", "2mm+0.5%" or "2mm@1m,20mm@5m"; or NULL */
    const char* invalid_values; /* "0,65535", in place of `invalid`; or NULL */
    int qp_min;
    int qp_max;        /* 0 for no limit */
    int relative_qp;   /* qp and its limits count as if the depth spanned 255 levels, whatever its scale */
    int self_check;    /* decode each packet, and fail unless it gives what was meant and keeps the guarantee */
    int repeat_header; /* put the stream header into every key packet */
    int limited_range; /* as in SegdepthInfo */

    const SegdepthCamera* camera; /* in place of camera_file; or NULL */
    const char* pose_file;        /* a pose for each frame; or NULL */
    double pose_start;            /* the time in that file, in seconds, of the frames' time 0; 0 if not known */
    int64_t reserved[8];
} SegdepthEncoderSettings;

typedef struct SegdepthFrame {
    SegdepthImage depth;
    int64_t time; /* matters only with a guide, a bit rate or a pose file */
    int force_key;
    SegdepthBytes header;      /* optional: this frame's source header, which should be the one in the settings */
    SegdepthBytes guide;       /* optional: from segdepth_guide_frame() */
    const SegdepthPose* poses; /* optional: one for each view, in place of those of pose_file or of `header` */
    int64_t reserved[7];
} SegdepthFrame;

typedef struct SegdepthPacket {
    SegdepthBytes bytes; /* empty if there is no packet yet, or none left */
    int64_t time;        /* of its frame */
    int key;
    int qp; /* or SEGDEPTH_UNSET */
    int64_t reserved[4];
} SegdepthPacket;

typedef struct SegdepthEncoder SegdepthEncoder;

/* Lossless, with a key frame every 30. The caller then describes the input. */
SEGDEPTH_API void segdepth_encoder_defaults(SegdepthEncoderSettings* settings);
SEGDEPTH_API SegdepthStatus segdepth_encoder_open(SegdepthEncoder** encoder, const SegdepthEncoderSettings* settings);
/* The stream header, which a decoder needs. It lasts as long as the encoder. */
SEGDEPTH_API SegdepthBytes segdepth_encoder_header(const SegdepthEncoder* encoder);
/* Gives one packet for each frame, in order. Guided lossy coding holds a frame back, unless the preset is fast or every
 * frame is a key frame; so at the end, pass NULL for `frame` until the packet is empty. Other coding has no delay.
 * A call that fails has not taken its frame, and the stream may go on. */
SEGDEPTH_API SegdepthStatus segdepth_encode(SegdepthEncoder* encoder, const SegdepthFrame* frame,
                                            SegdepthPacket* packet);
SEGDEPTH_API void segdepth_encoder_close(SegdepthEncoder* encoder);

/* ---- Guide: prepares decoded colour for the encoder ---- */

typedef struct SegdepthGuideSettings {
    /* One view's depth, as in SegdepthImage. */
    int width;
    int height;
    int bit_depth;
    int is_float;
    int views;
    SegdepthBytes source_headers[SEGDEPTH_MAX_VIEWS]; /* optional: what is known of each view's depth */
    const char* camera_file;                          /* or NULL */
    const char* camera_names;                         /* separated by '|'; NULL for the file's first source cameras */
    SegdepthMeaning meaning;                          /* what it knows overrides the file and the headers */
    int threads;                                      /* 0 for one a processor; each takes whole views */
    SegdepthWarner warner;
    const SegdepthCamera* cameras; /* one for each view, in place of camera_file; or NULL */
    int64_t reserved[7];
} SegdepthGuideSettings;

typedef struct SegdepthColour {
    SegdepthImage image; /* of any size */
    int64_t time;
    int64_t reach; /* how far the depth's time may be from `time`, with no other colour picture being nearer */
    int64_t reserved[4];
} SegdepthColour;

typedef struct SegdepthGuide SegdepthGuide;

SEGDEPTH_API SegdepthStatus segdepth_guide_open(SegdepthGuide** guide, const SegdepthGuideSettings* settings);
/* The encoder's `source_header`. It lasts as long as the guide. */
SEGDEPTH_API SegdepthBytes segdepth_guide_header(const SegdepthGuide* guide);
/* Makes a frame's guide bytes (AV_FRAME_DATA_SEGDEPTH_GUIDE). `colour` has an entry for each view, or is NULL when no
 * colour is near. `key` asks for a key frame. */
SEGDEPTH_API SegdepthStatus segdepth_guide_frame(SegdepthGuide* guide, const SegdepthColour* colour, int key,
                                                 SegdepthBytes* bytes);
/* Copies each view's depth into its part of `stacked`. */
SEGDEPTH_API SegdepthStatus segdepth_guide_stack(SegdepthGuide* guide, const SegdepthImage* views,
                                                 const SegdepthImage* stacked);
SEGDEPTH_API void segdepth_guide_close(SegdepthGuide* guide);

/* ---- Regions ---- */

/* sample = c[0] + c[1] x + c[2] y + c[3] x^2 + c[4] x y + c[5] y^2, with x and y in pixels of the region's view. */
typedef struct SegdepthSurface {
    int32_t view; /* the first that holds the region */
    int32_t area;
    int32_t order;     /* 0 constant, 1 plane, 2 quadric */
    int32_t predicted; /* continues a surface of an earlier picture or view */
    double coefficients[6];
} SegdepthSurface;

/* The start of region bytes (AV_FRAME_DATA_SEGDEPTH_REGIONS), which are aligned and in the machine's byte order. */
typedef struct SegdepthRegions {
    int32_t width;
    int32_t height; /* of one view */
    int32_t views;
    uint32_t count;
    uint64_t surfaces_offset; /* bytes from the start to SegdepthSurface[count] */
    uint64_t labels_offset;   /* bytes from the start to uint32_t[views][height][width], indices of surfaces */
    double value_scale;       /* depth = value_offset + value_scale * sample; 0 if samples are not linear in depth */
    double value_offset;
    int64_t reserved[4];
} SegdepthRegions;

/* What to write into an output image. */
typedef enum SegdepthDraw {
    SEGDEPTH_DRAW_DEPTH,
    SEGDEPTH_DRAW_PARTITION, /* the depth, with the borders of its regions in a contrasting value */
    SEGDEPTH_DRAW_LABELS     /* the low 16 bits of each label, into a 16-bit integer image */
} SegdepthDraw;

/* ---- Decoder ---- */

typedef struct SegdepthFigure {
    const char* name;
    double value;
} SegdepthFigure;

typedef struct SegdepthPicture {
    int key;
    const char* method;
    const SegdepthFigure* figures; /* "regions", "qp", "partition_bits" and so on: the tags of docs/options.md */
    int figure_count;
    SegdepthBytes header; /* AV_FRAME_DATA_SEGDEPTH_INFO: describes the picture to an encoder, finisher or renderer */
    SegdepthBytes layer;  /* AV_FRAME_DATA_SEGDEPTH_LAYER: unless it is empty, the picture needs finishing */
    int64_t number;       /* counts from 0 in the encode that made the picture; -1 in format 1 */
    int64_t lost; /* how many packets before this key packet the decoder was never given. The picture itself is sound */
    int64_t reserved[6];
} SegdepthPicture;

typedef struct SegdepthDecoder SegdepthDecoder;

/* Allocates nothing large, so check the size with segdepth_read_header() any time before the first packet. */
SEGDEPTH_API SegdepthStatus segdepth_decoder_open(SegdepthDecoder** decoder, SegdepthBytes header, int threads);
/* After a failure, predicted packets fail until the next key frame. */
SEGDEPTH_API SegdepthStatus segdepth_decode(SegdepthDecoder* decoder, SegdepthBytes packet, SegdepthPicture* picture);
/* These two give the picture last decoded, and leave the SegdepthPicture valid. The image has the stream's size and
 * bit depth, or is float if SegdepthInfo.float_bits is not 0. */
SEGDEPTH_API SegdepthStatus segdepth_decoder_draw(SegdepthDecoder* decoder, SegdepthDraw draw,
                                                  const SegdepthImage* image);
SEGDEPTH_API SegdepthStatus segdepth_decoder_regions(SegdepthDecoder* decoder, SegdepthBytes* regions);
/* After a seek: predicted packets are skipped until the next key frame. */
SEGDEPTH_API void segdepth_decoder_flush(SegdepthDecoder* decoder);
SEGDEPTH_API void segdepth_decoder_close(SegdepthDecoder* decoder);

/* ---- Finisher: applies guided layers. No picture depends on an earlier one ---- */

typedef struct SegdepthUnfinished {
    SegdepthImage base;
    int views;
    SegdepthBytes layer;         /* when empty, the base picture is the finished one */
    const SegdepthImage* colour; /* for a layer: one for each view */
    SegdepthBytes regions;       /* optional: the base picture's, without which the finished one has none */
    int64_t reserved[8];
} SegdepthUnfinished;

typedef struct SegdepthFinisher SegdepthFinisher;

/* For each view, how much later than the depth the colour picture is that a layer needs. */
SEGDEPTH_API SegdepthStatus segdepth_layer_offsets(SegdepthBytes layer, int64_t offsets[SEGDEPTH_MAX_VIEWS]);
/* Whether the base picture is complete, so that little is lost without the layer. Otherwise it is only a preview. */
SEGDEPTH_API SegdepthStatus segdepth_layer_only_refines(SegdepthBytes layer, int* only_refines);

SEGDEPTH_API SegdepthStatus segdepth_finisher_open(SegdepthFinisher** finisher, int threads);
/* Fails with SEGDEPTH_ERROR_MISMATCH unless colour and base picture are those that the layer was coded with. */
SEGDEPTH_API SegdepthStatus segdepth_finish(SegdepthFinisher* finisher, const SegdepthUnfinished* picture);
/* These two give one view of the picture last finished. */
SEGDEPTH_API SegdepthStatus segdepth_finisher_draw(SegdepthFinisher* finisher, int view, SegdepthDraw draw,
                                                   const SegdepthImage* image);
SEGDEPTH_API SegdepthStatus segdepth_finisher_regions(SegdepthFinisher* finisher, int view, SegdepthBytes* regions);
/* From a stream's header, one that describes a single finished view. */
SEGDEPTH_API SegdepthStatus segdepth_finisher_header(SegdepthFinisher* finisher, SegdepthBytes stream_header, int view,
                                                     SegdepthBytes* view_header);
SEGDEPTH_API void segdepth_finisher_close(SegdepthFinisher* finisher);

/* ---- Thinner: drops guided layers from packets without decoding them ---- */

typedef struct SegdepthThinner SegdepthThinner;

/* Keeps the first `layers` guided layers of each packet. With 0 the result is an unguided stream. */
SEGDEPTH_API SegdepthStatus segdepth_thinner_open(SegdepthThinner** thinner, SegdepthBytes header, int layers);
/* The new stream's header. It lasts as long as the thinner. */
SEGDEPTH_API SegdepthBytes segdepth_thinner_header(const SegdepthThinner* thinner);
/* Skips and refuses the same packets as a decoder. */
SEGDEPTH_API SegdepthStatus segdepth_thin(SegdepthThinner* thinner, SegdepthBytes packet, SegdepthBytes* thinned);
SEGDEPTH_API void segdepth_thinner_flush(SegdepthThinner* thinner);
SEGDEPTH_API void segdepth_thinner_close(SegdepthThinner* thinner);

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_CODEC_H */
