// SPDX-License-Identifier: LGPL-2.1-or-later
/* View synthesis and colour-guided refinement, for depth from any source. docs/rendering.md explains the settings.
 * Results depend neither on the thread count nor on earlier calls. */
#ifndef SEGDEPTH_RENDER_H
#define SEGDEPTH_RENDER_H

#include "segdepth/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What one camera saw at one instant. Depth and colour may differ in size. */
typedef struct SegdepthSourceView {
    SegdepthImage depth;
    SegdepthImage colour;
    SegdepthBytes header; /* of the stream that the depth came from; may be empty */
    int64_t reserved[4];
} SegdepthSourceView;

/* Start from segdepth_renderer_defaults(). A string may be null. */
typedef struct SegdepthRendererSettings {
    int views;
    const char* cameras;     /* a camera file; without one, each view's header must hold its camera */
    const char* sources;     /* names in that file, separated by '|'; default: its first source cameras */
    const char* target;      /* the name of the camera to render; default: see SegdepthViewpoint.position */
    int stereo;              /* not 0: one view and no cameras, rendered at SegdepthViewpoint.shift */
    SegdepthMeaning meaning; /* what it knows overrides headers and cameras */
    int invalid;             /* the value that means "no reading", SEGDEPTH_INVALID_NONE or _AUTO */
    int fill;                /* 0 leaves holes black */
    int threads;             /* 0 for one on each processor */
    int64_t reserved[8];
} SegdepthRendererSettings;

typedef struct SegdepthViewpoint {
    int64_t frame;    /* picks the cameras from a file in which they move */
    double position;  /* without a target: 0 at the first source camera, 1 at the second, and so on */
    double offset[3]; /* from there to the right, down and forward, in the cameras' unit of length */
    double yaw;       /* then to the right, in degrees */
    double pitch;     /* up */
    double roll;      /* clockwise */
    double shift;     /* stereo: the near plane moves this many pixels to the left of the far plane */
    int converge;     /* stereo, not 0: the depth value `convergence` stays in place, instead of the far plane */
    double convergence;
    int64_t reserved[8];
} SegdepthViewpoint;

/* The caller's images, of the size that segdepth_renderer_size() gives. Each may be null. */
typedef struct SegdepthRendering {
    const SegdepthImage* colour; /* of the views' model and bit depth, which is not a palette */
    const SegdepthImage* mask;   /* integers: full scale where no reading arrived, else 0 */
    const SegdepthImage* depth;  /* of the first view's sample type and meaning */
    int limited_range;           /* black is 16 at 8 bits, not 0 */
    int64_t reserved[4];
} SegdepthRendering;

typedef struct SegdepthRenderer SegdepthRenderer;

SEGDEPTH_API void segdepth_renderer_defaults(SegdepthRendererSettings* settings);

/* Reads the camera file. The caller closes the renderer; after a failure it is null. */
SEGDEPTH_API SegdepthStatus segdepth_renderer_open(const SegdepthRendererSettings* settings,
                                                   SegdepthRenderer** renderer);

/* Turns the size of the first view's colour into that of the rendering. Only a named target makes them differ. */
SEGDEPTH_API SegdepthStatus segdepth_renderer_size(const SegdepthRenderer* renderer, int* width, int* height);

/* `views` has as many entries as the settings said. */
SEGDEPTH_API SegdepthStatus segdepth_render(SegdepthRenderer* renderer, const SegdepthSourceView* views,
                                            const SegdepthViewpoint* viewpoint, const SegdepthRendering* rendering);

/* Takes null too. */
SEGDEPTH_API void segdepth_renderer_close(SegdepthRenderer* renderer);

typedef enum SegdepthRefineMode {
    SEGDEPTH_REFINE_SELECT = 0,      /* picks among existing depths */
    SEGDEPTH_REFINE_MULTILATERAL = 1 /* averages them */
} SegdepthRefineMode;

/* Start from segdepth_refiner_defaults(). From `radius` to `threshold`, 0 chooses a value to suit the pictures. */
typedef struct SegdepthRefinerSettings {
    SegdepthRefineMode mode;
    int radius; /* up to 16 */
    double sigma_space;
    double sigma_depth; /* multilateral only */
    double sigma_colour;
    double threshold;        /* neighbours that differ by more form an edge */
    int fill;                /* not 0: holes get a depth */
    SegdepthMeaning meaning; /* overrides the header, also for the result; its kind tells filling which way is far */
    int invalid;             /* as for the renderer */
    int threads;
    int64_t reserved[8];
} SegdepthRefinerSettings;

typedef struct SegdepthRefiner SegdepthRefiner;

SEGDEPTH_API void segdepth_refiner_defaults(SegdepthRefinerSettings* settings);

/* The caller closes the refiner; after a failure it is null. */
SEGDEPTH_API SegdepthStatus segdepth_refiner_open(const SegdepthRefinerSettings* settings, SegdepthRefiner** refiner);

/* `refined` is the caller's image, of the colour's size and the depth's sample type. */
SEGDEPTH_API SegdepthStatus segdepth_refine(SegdepthRefiner* refiner, const SegdepthSourceView* view,
                                            const SegdepthImage* refined);

/* Replaces a view's header with the one that describes it once refined to this size. An empty header stays empty.
 * The bytes belong to the refiner, until this is called again. */
SEGDEPTH_API SegdepthStatus segdepth_refiner_header(SegdepthRefiner* refiner, int width, int height,
                                                    SegdepthBytes* header);

/* Takes null too. */
SEGDEPTH_API void segdepth_refiner_close(SegdepthRefiner* refiner);

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_RENDER_H */
