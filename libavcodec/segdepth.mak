# SPDX-License-Identifier: LGPL-2.1-or-later
OBJS-$(CONFIG_SEGDEPTH_DECODER)        += segdepthdec.o segdepth_tags.o
OBJS-$(CONFIG_SEGDEPTH_ENCODER)        += segdepthenc.o
OBJS-$(CONFIG_SEGDEPTH_LAYERS_BSF)     += segdepth_layers_bsf.o

SKIPHEADERS-$(CONFIG_LIBSEGDEPTH)      += segdepth.h segdepth_alpha.h segdepth_tags.h
