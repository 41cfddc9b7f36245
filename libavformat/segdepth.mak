# SPDX-License-Identifier: LGPL-2.1-or-later
OBJS                          += segdepth_mux.o
OBJS-$(CONFIG_MPEGTS_DEMUXER) += segdepth_ts.o
OBJS-$(CONFIG_MPEGTS_MUXER)   += segdepth_ts.o
