# SPDX-License-Identifier: LGPL-2.1-or-later
SEGDEPTH_FILTER_OBJS = segdepth_common.o segdepth_pairing.o

SKIPHEADERS-$(CONFIG_LIBSEGDEPTH)            += segdepth_common.h segdepth_pairing.h segdepth_view.h

OBJS-$(CONFIG_SEGDEPTHGUIDE_FILTER)          += vf_segdepthguide.o $(SEGDEPTH_FILTER_OBJS)
OBJS-$(CONFIG_SEGDEPTHRECON_FILTER)          += vf_segdepthrecon.o $(SEGDEPTH_FILTER_OBJS)
OBJS-$(CONFIG_DEPTHREFINE_FILTER)            += vf_depthrefine.o $(SEGDEPTH_FILTER_OBJS)
OBJS-$(CONFIG_VIEWSYNTH_FILTER)              += vf_viewsynth.o $(SEGDEPTH_FILTER_OBJS)
