/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Cameras and their poses. Include segdepth/segdepth.h rather than this file. docs/cameras.md is the manual.
 *
 * The conventions are OpenCV's: a camera has x to the right, y down and z forward, and pixel centres lie at whole
 * coordinates. */
#ifndef SEGDEPTH_CAMERAS_H
#define SEGDEPTH_CAMERAS_H

#include "segdepth/types.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum SegdepthLens {
    SEGDEPTH_LENS_PINHOLE = 0,
    SEGDEPTH_LENS_BROWN_CONRADY = 1,  /* k1 k2 p1 p2 k3, and k4 k5 k6 of the rational model */
    SEGDEPTH_LENS_FISHEYE = 2,        /* k1 k2 k3 k4 */
    SEGDEPTH_LENS_EQUIRECTANGULAR = 3 /* fx and fy are pixels a radian; depth is the distance along the ray */
} SegdepthLens;

/* From camera to world: the point p in the camera's axes lies at rotation * p + position. */
typedef struct SegdepthPose {
    double rotation[9]; /* row by row; all zeros stand for the identity */
    double position[3];
} SegdepthPose;

typedef enum SegdepthZero {
    SEGDEPTH_ZERO_UNSTATED = 0,
    SEGDEPTH_ZERO_DEPTH = 1,
    SEGDEPTH_ZERO_NO_READING = 2
} SegdepthZero;

/* A zeroed structure with fx, fy, cx and cy set is a pinhole camera at the origin. */
typedef struct SegdepthCamera {
    char name[256]; /* ends in a zero byte */
    int width;      /* of the picture that was calibrated; both 0 for that of the depth */
    int height;
    double fx;
    double fy;
    double cx;
    double cy;
    double skew;
    SegdepthLens lens;
    double distortion[8]; /* those that the lens does not have are 0 */
    SegdepthPose pose;
    SegdepthMeaning meaning;
    SegdepthZero zero;     /* what the sample 0 means */
    int world_z;           /* depth is measured along the world's z axis, not the camera's */
    double focal_baseline; /* for disparity: z = focal_baseline / (disparity + disparity_offset); 0 if not known */
    double disparity_offset;
    int64_t reserved[8];
} SegdepthCamera;

/* The camera of one view, in the pixels of the stream's pictures. With a stream's header it has the calibrated pose;
 * with a decoded picture's header, the pose of that picture. Fails if SegdepthInfo.cameras is 0. */
SEGDEPTH_API SegdepthStatus segdepth_read_camera(SegdepthBytes header, int view, SegdepthCamera* camera);

/* The pose of one view from a decoded picture's header, with or without cameras. Returns SEGDEPTH_SKIPPED, and leaves
 * `pose` alone, if the picture has none of its own. */
SEGDEPTH_API SegdepthStatus segdepth_read_pose(SegdepthBytes header, int view, SegdepthPose* pose);

/* Writes x, y and z for each pixel of one view's decoded depth, row by row: in the camera's axes or, if `world` is set,
 * in the world's. Distances give metres. A pixel without a reading, or infinitely far, gives three NaNs. */
SEGDEPTH_API SegdepthStatus segdepth_points(SegdepthBytes header, int view, const SegdepthImage* depth, int world,
                                            float* xyz);

/* Calls `tag` for each thing that the header says of its cameras and poses, such as "camera.0.fx" and "525". Numbers
 * are the shortest decimals that read back exactly. The strings last only for the call. */
SEGDEPTH_API SegdepthStatus segdepth_camera_tags(SegdepthBytes header,
                                                 void (*tag)(void* opaque, const char* name, const char* value),
                                                 void* opaque);

#ifdef __cplusplus
}
#endif

#endif /* SEGDEPTH_CAMERAS_H */
