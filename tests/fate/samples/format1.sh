# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=sh disable=SC2034,SC2154 # the variables are those of add-samples.sh
# The samples of format 1. Only a build of release 1.0.0 (commit 9f1069c) writes that format.

scene still --seed 1 --motion 0
scene panning --seed 2 --pan 3
scene soft --seed 3 --smooth
scene noisy --seed 4 --noise 4
scene sensor --seed 5 --millimetres --noise 1.5 --holes
scene guided --seed 6 --objects 40 --motion 20
scene pair --seed 7 --objects 40 --views 2 --baseline 0.2
scene arc --seed 8 --objects 40 --views 3 --baseline 0.2 --arc
scene holed --seed 9 --millimetres --holes
scene static --seed 10 --noise 20
scene large --seed 11 --objects 40
ffmpeg -i large/color0.y4m -sws_flags bitexact+accurate_rnd -s 170x128 large.y4m && mv large.y4m large/color0.y4m
scene odd --seed 12 --objects 40 --views 2 --baseline 0.2 --size 74x54
scene fixed --seed 13 --millimetres --holes --motion 0
colour odd
colour holed
colour large
colour guided
colour pair
colour arc

# The input of FATE's encoder and filter tests.
plain guided-source guided
plain pair-source0 pair
mkdir right && ln -s ../pair/depth1 right/depth0
plain pair-source1 right
[ -e "$samples/pair.json" ] || { cp pair/cameras.json pair.json && freeze pair.json; }

for preset in fast medium slow; do
    plain "lossless-$preset" panning -preset $preset
    plain "sensor-lossless-$preset" sensor -preset $preset
    plain "sensor-bounded-$preset" sensor -preset $preset -max_error 150
    plain "sensor-fine-$preset" sensor -preset $preset -qp 56
    plain "lossy-$preset" panning -preset $preset -qp 34
done
plain coarse panning -preset slow -qp 54
plain fine noisy -preset slow -qp 16
plain soft soft -preset slow -qp 28
plain still still -qp 34
plain capped noisy -qp 40 -max_error 4
plain sensor-lossy sensor -qp 66 -depth_kind distance -depth_unit 0.001
plain slices panning -qp 34 -slices 3
plain sensor-slices sensor -slices 3
plain key-frames panning -qp 34 -g 2 -cameras panning/cameras.json
plain one-pixel panning -vf crop=1:1
plain odd-size panning -vf crop=67:35 -qp 30
plain 12-bit sensor -sws_flags bitexact+accurate_rnd -pix_fmt gray12le -invalid none
plain float sensor -sws_flags bitexact+accurate_rnd -pix_fmt grayf32le -depth_step 0.0001
plain float-origin sensor -sws_flags bitexact+accurate_rnd -vf lut=c0=val+30000,format=grayf32le -depth_step 0.000005
plain corrected panning -qp 40 -max_error 10
plain corrected-holes holed -qp 66 -max_error 400
plain grain sensor -vf noise=alls=6:allf=t,format=gray16le -sws_flags bitexact+accurate_rnd -preset fast
plain grain-bounded sensor -vf noise=alls=6:allf=t,format=gray16le -sws_flags bitexact+accurate_rnd -max_error 700

changed same-holes fixed 's+N*2000+mod(X*Y,3)'
changed similar-holes sensor 'if(lt(mod(X+Y,16),5)+eq(X,30+N),0,s)'
changed new-values sensor 's+N*17'
changed nearly-still sensor 's+N' -max_error 40
changed near-invalid sensor 'mod(s,7)+1+X/9' -max_error 3
plain sensor-disparity sensor -qp 66 -depth_kind disparity
for preset in fast slow; do
    plain "noise-$preset" static -preset $preset
done
plain packed panning -vf crop=32:24,noise=alls=100:allf=t+u,lut=c0=mod\(val*97\\,256\),format=gray

guided lossy guided -preset slow -qp 38 -scene_cuts 0
guided coarse guided -preset slow -qp 48 -g 1
guided synthesis guided -preset slow -qp 34 -g 1 -tune synthesis
for method in merge hierarchy quadtree silhouettes edgeblocks; do
    guided $method guided -method $method -qp 34
    guided $method odd -method $method -qp 38
done
guided video pair -qp 38
guided lossy pair -qp 38 -g 1
guided video-synthesis pair -preset slow -qp 38 -tune synthesis
guided hierarchy pair -method hierarchy -qp 34
guided video arc -qp 38
guided lossy arc -qp 38 -g 1
guided video-synthesis arc -preset slow -qp 38 -tune synthesis
guided thinned guided -method silhouettes -qp 34 -bsf:v segdepth_layers=layers=1
guided quadtree holed -method quadtree -qp 66 -depth_kind distance
guided lossy large -preset slow -qp 38 -g 1

# The pair's cameras again, in the MSR format, whose depth is the world's z. One is turned a little.
printf '%s\n' 0 '115.2 0 64' '0 115.2 48' '0 0 1' '0 0' '1 0 0 0.1' '0 1 0 0' '0 0 1 0' \
    1 '115.2 0 62.85' '0 115.2 48' '0 0 1' '0 0' '0.99995 0 0.01 -0.1' '0 1 0 0' '-0.01 0 0.99995 0' > pair/msr.txt
cameras=msr.txt:znear=2:zfar=10
guided world-z pair -qp 38 -g 1

# And in Middlebury's, whose samples are disparities.
printf '%s\n' 'cam0=[115.2 0 64; 0 115.2 48; 0 0 1]' 'cam1=[115.2 0 66.3; 0 115.2 48; 0 0 1]' doffs=2.3 baseline=200 \
    width=128 height=96 > pair/calib.txt
cameras=calib.txt:depth_unit=0.0361
guided video-disparity pair -qp 38

cameras=''
guided uncalibrated odd -method hierarchy -qp 38

# Cameras of another size than the depth, and with ranges of their own.
sed '0,/\[2, 10\]/s//[1.9, 10]/' pair/cameras.json > odd/other.json
cameras=other.json
guided video-rescaled odd -qp 34

# Each frame is a little further from its colour.
cameras=cameras.json rate=31
guided offsets guided -preset slow -qp 38 -g 1 -fps_mode passthrough -enc_time_base filter

cameras='' rate=25 # as FFmpeg takes a PPM file to have

# The sample coder's own repeat (7.1), and corrections that land on the invalid value (6.5).
changed within-bound sensor 's+N' -max_error 40 -preset slow
changed onto-invalid sensor '996+mod(X*X+Y,9)' -invalid 1000 -qp 60 -max_error 1

# Colour of the other kinds (1.7).
for set in rgb deep grey; do scene $set --seed 6 --objects 40 --frames 1 --size 64x48; done
recolour rgb ppm rgb24
recolour deep y4m yuv420p10le
recolour grey y4m gray
for set in rgb deep grey; do guided merge $set -method merge -qp 34; done

# Sample slices in a guided layer (9.1). The release decodes them but never chooses them, so this one needs a build in
# which `guiding` is always true and `all_regions` is never cleared (lib/encoder/{picture,layer}_encoder.cpp).
guided samples deep -qp 4
