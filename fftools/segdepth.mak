# SPDX-License-Identifier: LGPL-2.1-or-later
OBJS-ffmpeg += fftools/ffmpeg_segdepth_colour.o fftools/ffmpeg_segdepth_losses.o fftools/ffmpeg_segdepth_output.o
