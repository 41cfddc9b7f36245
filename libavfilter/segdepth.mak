# SPDX-License-Identifier: LGPL-2.1-or-later
# What the filters share. Registration adds each filter's own line to FFmpeg's Makefile.
SEGDEPTH_FILTER_OBJS := $(notdir $(patsubst %.c,%.o,$(wildcard $(SRC_PATH)/libavfilter/segdepth_*.c)))

SKIPHEADERS-$(CONFIG_LIBSEGDEPTH) += $(notdir $(wildcard $(SRC_PATH)/libavfilter/segdepth_*.h))
