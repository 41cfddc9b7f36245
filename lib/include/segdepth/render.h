// SPDX-License-Identifier: LGPL-2.1-or-later
/* View synthesis and colour-guided refinement, for depth from any source. docs/rendering.md explains the settings.
 * Results do not depend on the thread count. They depend on earlier calls only with `steady`, `memory` or an automatic
 * convergence. */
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

/* How several views, from left to right, share the output. */
typedef enum SegdepthLayout {
    SEGDEPTH_LAYOUT_SINGLE = 0,
    SEGDEPTH_LAYOUT_SIDE_BY_SIDE = 1,
    SEGDEPTH_LAYOUT_TOP_BOTTOM = 2,
    SEGDEPTH_LAYOUT_QUILT = 3 /* along the bottom row, then upwards */
} SegdepthLayout;

/* Which views of a layout are new. With LEFT or RIGHT, the view at the other end is the viewpoint itself. */
typedef enum SegdepthEyes { SEGDEPTH_EYES_BOTH = 0, SEGDEPTH_EYES_LEFT = 1, SEGDEPTH_EYES_RIGHT = 2 } SegdepthEyes;

typedef enum SegdepthEdges {
    SEGDEPTH_EDGES_SNAP = 0, /* soft depth edges become steps, and then as GROW */
    SEGDEPTH_EDGES_GROW = 1, /* objects take in the pixels on their outline */
    SEGDEPTH_EDGES_KEEP = 2  /* the depth is warped as it is */
} SegdepthEdges;

typedef enum SegdepthProjection {
    SEGDEPTH_PROJECTION_AUTO = 0, /* that of the camera */
    SEGDEPTH_PROJECTION_PERSPECTIVE = 1,
    SEGDEPTH_PROJECTION_EQUIRECTANGULAR = 2 /* the whole sphere; depth is measured along the ray */
} SegdepthProjection;

/* How pictures came to differ from the size that their cameras state. */
typedef enum SegdepthFit {
    SEGDEPTH_FIT_AUTO = 0, /* taken as scaled, with a warning */
    SEGDEPTH_FIT_SCALE = 1,
    SEGDEPTH_FIT_CROP = 2
} SegdepthFit;

/* What SegdepthViewpoint.convergence is. */
typedef enum SegdepthConvergence {
    SEGDEPTH_CONVERGENCE_VALUE = 0, /* a depth value */
    SEGDEPTH_CONVERGENCE_SHARE = 1, /* 0 for the far plane and 1 for the near one */
    SEGDEPTH_CONVERGENCE_AUTO = 2   /* unused: the middle of the scene is found, and followed slowly */
} SegdepthConvergence;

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
    double sky;              /* if not 0, distances from this value on are infinitely far; may be infinity */
    int near_zero;           /* not 0: relative depth, near at 0 and far at full scale */
    SegdepthLayout layout;
    int columns; /* of a quilt; 0 for 8 */
    int rows;    /* 0 for 6 */
    SegdepthEdges edges;
    int smooth_fill;                   /* not 0: filled holes get no texture */
    int steady;                        /* not 0: calls are the frames of a video, and flicker in its depth is calmed */
    int memory;                        /* frames for which a still camera's hidden background is kept, to fill holes */
    SegdepthProjection projection;     /* of one view that has no camera; a perspective one needs `fov` */
    SegdepthProjection out_projection; /* replaces the lens of the camera to render */
    SegdepthFit fit;
    int any_size; /* not 0: the rendering may have any size that the layout divides, and the view is scaled to it */
    int64_t reserved[1];
} SegdepthRendererSettings;

typedef struct SegdepthViewpoint {
    int64_t frame;    /* picks the cameras from a file in which they move */
    double position;  /* without a target: 0 at the first source camera, 1 at the second, and so on */
    double offset[3]; /* from there to the right, down and forward, in the cameras' unit of length */
    double yaw;       /* then to the right, in degrees */
    double pitch;     /* up */
    double roll;      /* clockwise */
    double shift;     /* stereo: the near plane moves this many pixels to the left of the far plane */
    int converge;     /* not 0: `convergence` stays in place, instead of the far plane (stereo) or infinity */
    double convergence;
    SegdepthConvergence convergence_kind;
    int shift_is_share; /* not 0: `shift` is a share of one view's width */
    double baseline;    /* in place of `shift`, with cameras. In a layout, either lies between the outermost views */
    double fov;         /* degrees across one view that has no camera; 0 if it has one */
    double out_fov;     /* if not 0, the camera to render is a perspective one of this many degrees across */
    int crop_x;         /* SEGDEPTH_FIT_CROP: where the cut began; below 0 for the middle */
    int crop_y;
    SegdepthEyes eyes;
    int reserved_half;
    int64_t reserved[2];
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

/* Turns the size of the first view's colour into that of the rendering. They differ for a named target, a layout,
 * and a perspective view into a panorama. */
SEGDEPTH_API SegdepthStatus segdepth_renderer_size(const SegdepthRenderer* renderer, int* width, int* height);

/* `views` has as many entries as the settings said. */
SEGDEPTH_API SegdepthStatus segdepth_render(SegdepthRenderer* renderer, const SegdepthSourceView* views,
                                            const SegdepthViewpoint* viewpoint, const SegdepthRendering* rendering);

/* The next warning that rendering has given cause for, or null. Each comes once, and lasts as long as the renderer. */
SEGDEPTH_API const char* segdepth_renderer_warning(SegdepthRenderer* renderer);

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
    double sky;    /* as for the renderer */
    int near_zero; /* likewise */
    int any_size;  /* not 0: the refined depth may have any size, and the colour is scaled to it */
    int64_t reserved[6];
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

/* As segdepth_renderer_warning(). */
SEGDEPTH_API const char* segdepth_refiner_warning(SegdepthRefiner* refiner);

/* Takes null too. */
SEGDEPTH_API void segdepth_refiner_close(SegdepthRefiner* refiner);

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_RENDER_H */
