# SPDX-License-Identifier: LGPL-2.1-or-later
# segdepth's FATE tests. They need no SAMPLES: their input is the frozen streams that come with them.

SEGDEPTH_SAMPLES = $(SRC_PATH)/tests/segdepth-samples
SEGDEPTH_NEEDS   = $(call FRAMECRC, NUT, SEGDEPTH RAWVIDEO, YUV4MPEGPIPE_DEMUXER $(1))
SEGDEPTH_PROBE   = run ffprobe$(PROGSSUF)$(EXESUF)

# A sample SET-NAME.nut has the colour SET0.y4m, SET1.y4m, ..., or SET0.ppm
segdepth_colours = $(sort $(wildcard $(SEGDEPTH_SAMPLES)/$(firstword $(subst -, ,$(1)))[0-9].*))
segdepth_labels  = $(patsubst %,[%],$(basename $(notdir $(call segdepth_colours,$(1)))))
segdepth_finish  = $(if $(call segdepth_colours,$(1)),$(addprefix -i ,$(call segdepth_colours,$(1))) \
    -filter_complex "[0:v]segdepthrecon=views=$(words $(call segdepth_colours,$(1)))$(subst ] [,][,$(call segdepth_labels,$(1)))") \
    -map 0:v $(addprefix -map ,$(call segdepth_labels,$(1)))

# Decoding, of the base picture and of each finished view

FATE_SEGDEPTH_DECODE-$(call SEGDEPTH_NEEDS, SEGDEPTHRECON_FILTER IMAGE2_DEMUXER PPM_DECODER) += \
    $(patsubst $(SEGDEPTH_SAMPLES)/%.nut,fate-segdepth-decode-%,$(wildcard $(SEGDEPTH_SAMPLES)/*.nut))
fate-segdepth-decode-%: SAMPLE = $(@:fate-segdepth-decode-%=%)
fate-segdepth-decode-%: CMD = framecrc -i $(SEGDEPTH_SAMPLES)/$(SAMPLE).nut $(call segdepth_finish,$(SAMPLE))
fate-segdepth-decode-%: REF = $(SEGDEPTH_SAMPLES)/$(SAMPLE).framecrc

# Round trips: the packets, then what they decode to

SEGDEPTH_DEPTH  = -i $(SEGDEPTH_SAMPLES)/plain-lossless-fast.nut
SEGDEPTH_SENSOR = -i $(SEGDEPTH_SAMPLES)/plain-sensor-lossless-fast.nut
SEGDEPTH_VIEW   = -i $(SEGDEPTH_SAMPLES)/plain-guided-source.nut -i $(SEGDEPTH_SAMPLES)/guided0.y4m
SEGDEPTH_PAIR   = -i $(SEGDEPTH_SAMPLES)/plain-pair-source0.nut -i $(SEGDEPTH_SAMPLES)/pair0.y4m \
                  -i $(SEGDEPTH_SAMPLES)/plain-pair-source1.nut -i $(SEGDEPTH_SAMPLES)/pair1.y4m
SEGDEPTH_RIG    = views=2:cameras=$(SEGDEPTH_SAMPLES)/pair.json
SEGDEPTH_CODED  = $(TARGET_PATH)/tests/data/fate/$(@:fate-%=%).nut

# $(call segdepth_trip,NAME,COLOUR SET,INPUTS AND OPTIONS)
define segdepth_trip
FATE_SEGDEPTH_ENCODE-$$(call SEGDEPTH_NEEDS, SEGDEPTH_ENCODER NUT_MUXER SEGDEPTHGUIDE_FILTER SEGDEPTHRECON_FILTER) += \
    fate-segdepth-encode-$(1)
fate-segdepth-encode-$(1): CMD = ffmpeg $(3) -c:v segdepth -threads $$(THREADS) -y $$(SEGDEPTH_CODED) && \
    $$(SEGDEPTH_PROBE) -of compact=p=0 -show_data_hash adler32 \
        -show_entries packet=pts,size,flags,data_hash:stream=extradata_hash $$(SEGDEPTH_CODED) && \
    framecrc -i $$(SEGDEPTH_CODED) $$(call segdepth_finish,$(2))
endef

$(foreach preset,fast medium slow, \
    $(eval $(call segdepth_trip,lossless-$(preset),plain,$(SEGDEPTH_SENSOR) -preset $(preset))) \
    $(eval $(call segdepth_trip,lossy-$(preset),plain,$(SEGDEPTH_DEPTH) -preset $(preset) -qp 36)))
$(eval $(call segdepth_trip,lossless-8-bit,plain,$(SEGDEPTH_DEPTH)))
$(eval $(call segdepth_trip,bounded,plain,$(SEGDEPTH_SENSOR) -max_error 5 -slices 2))
$(eval $(call segdepth_trip,capped,plain,$(SEGDEPTH_SENSOR) -qp 70 -max_error 100))
$(eval $(call segdepth_trip,bit-rate,plain,$(SEGDEPTH_DEPTH) -b:v 60k))
$(eval $(call segdepth_trip,multiview,pair,$(SEGDEPTH_PAIR) -filter_complex segdepthguide=$(SEGDEPTH_RIG) \
    -qp 36 -tune synthesis))
$(foreach method,auto merge hierarchy quadtree silhouettes edgeblocks, \
    $(eval $(call segdepth_trip,method-$(method),guided,$(SEGDEPTH_VIEW) -filter_complex segdepthguide \
        -qp 36 -method $(method))))

# Filters. segdepthguide and segdepthrecon also take part above.

# $(call segdepth_filter,NAME,COMPONENTS,INPUTS AND OPTIONS)
define segdepth_filter
FATE_SEGDEPTH_FILTER-$$(call SEGDEPTH_NEEDS, $(2)) += fate-segdepth-filter-$(1)
fate-segdepth-filter-$(1): CMD = framecrc $(3)
endef

$(eval $(call segdepth_filter,guide-stack,SEGDEPTHGUIDE_FILTER,$(SEGDEPTH_PAIR) \
    -filter_complex segdepthguide=$(SEGDEPTH_RIG)))
$(eval $(call segdepth_filter,recon-partition,SEGDEPTHRECON_FILTER,-export_regions 1 \
    -i $(SEGDEPTH_SAMPLES)/guided-lossy.nut \
    -i $(SEGDEPTH_SAMPLES)/guided0.y4m -filter_complex segdepthrecon=draw=partition))
$(eval $(call segdepth_filter,depthrefine-select,DEPTHREFINE_FILTER,-i $(SEGDEPTH_SAMPLES)/guided-coarse.nut \
    -i $(SEGDEPTH_SAMPLES)/guided0.y4m -filter_complex depthrefine))
$(eval $(call segdepth_filter,depthrefine-multilateral,DEPTHREFINE_FILTER,$(SEGDEPTH_VIEW) \
    -filter_complex depthrefine=mode=multilateral))
$(eval $(call segdepth_filter,viewsynth-shift,VIEWSYNTH_FILTER,$(SEGDEPTH_VIEW) -filter_complex viewsynth=shift=8))
$(eval $(call segdepth_filter,viewsynth-rectified,VIEWSYNTH_FILTER,$(SEGDEPTH_PAIR) \
    -filter_complex viewsynth=$(SEGDEPTH_RIG):target=middle:outputs=color+mask+depth))
$(eval $(call segdepth_filter,viewsynth-turned,VIEWSYNTH_FILTER,$(SEGDEPTH_PAIR) \
    -filter_complex viewsynth=$(SEGDEPTH_RIG):position=n/2:z=0.2:yaw=3))
$(eval $(call segdepth_filter,layers,SEGDEPTH_LAYERS_BSF SEGDEPTHRECON_FILTER,-bsf:v segdepth_layers=layers=1 \
    -i $(SEGDEPTH_SAMPLES)/guided-silhouettes.nut -i $(SEGDEPTH_SAMPLES)/guided0.y4m -filter_complex segdepthrecon))
$(eval $(call segdepth_filter,depthconvert-metres,DEPTHCONVERT_FILTER,$(SEGDEPTH_SENSOR) \
    -vf depthconvert=from_unit=0.001:unit=1:max=6))
$(eval $(call segdepth_filter,depthconvert-inverse,DEPTHCONVERT_FILTER,$(SEGDEPTH_SENSOR) \
    -vf depthconvert=from_unit=0.001:kind=inverse:znear=1:zfar=12:format=gray))
$(eval $(call segdepth_filter,depthconvert-normalize,DEPTHCONVERT_FILTER,$(SEGDEPTH_DEPTH) -vf depthconvert=normalize=1))
$(eval $(call segdepth_filter,depthconvert-pack,DEPTHCONVERT_FILTER,$(SEGDEPTH_SENSOR) -vf depthconvert=pack=rg))
$(eval $(call segdepth_filter,depthcolor,DEPTHCOLOR_FILTER,$(SEGDEPTH_DEPTH) -vf depthcolor))
$(eval $(call segdepth_filter,depthcolor-scale,DEPTHCOLOR_FILTER,$(SEGDEPTH_SENSOR) \
    -vf depthcolor=map=ember:depth_unit=0.001:min=2:max=9:scale=1:hole_color=blue))

# Its result is in the frames' tags.
FATE_SEGDEPTH_FILTER-$(call SEGDEPTH_NEEDS, DEPTHMETRICS_FILTER METADATA_FILTER NULL_MUXER) += \
    fate-segdepth-filter-depthmetrics
fate-segdepth-filter-depthmetrics: CMD = ffmpeg -i $(SEGDEPTH_SAMPLES)/plain-sensor-lossy.nut $(SEGDEPTH_SENSOR) \
    -filter_complex depthmetrics,metadata=print:file=- -c:v rawvideo -f null -

# A filter may keep its tests in a file of its own, which calls segdepth_filter.
include $(wildcard $(SRC_PATH)/tests/fate/segdepth-*.mak)

# ffprobe

FATE_SEGDEPTH_PROBE-$(call DEMDEC, NUT, SEGDEPTH) += \
    $(addprefix fate-segdepth-probe-,plain-sensor-lossy guided-lossy guided-edgeblocks arc-lossy \
        plain-v2-poses plain-v2-float-line plain-v2-two-invalid)
fate-segdepth-probe-%: CMD = $(SEGDEPTH_PROBE) -of flat \
    -show_entries stream=codec_name,profile,pix_fmt,width,height:frame=pict_type:frame_tags \
    $(SEGDEPTH_SAMPLES)/$(@:fate-segdepth-probe-%=%).nut

FATE_FFMPEG_FFPROBE += $(foreach kind,DECODE ENCODE FILTER PROBE,$(FATE_SEGDEPTH_$(kind)-yes))

fate-segdepth-decode: $(FATE_SEGDEPTH_DECODE-yes)
fate-segdepth-encode: $(FATE_SEGDEPTH_ENCODE-yes)
fate-segdepth-filter: $(FATE_SEGDEPTH_FILTER-yes)
fate-segdepth-probe:  $(FATE_SEGDEPTH_PROBE-yes)
fate-segdepth: fate-segdepth-decode fate-segdepth-encode fate-segdepth-filter fate-segdepth-probe
