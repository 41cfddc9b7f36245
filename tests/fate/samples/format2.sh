# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=sh disable=SC2034 # add-samples.sh reads the variables
# The samples of format 2, whose names have "v2" after the set. They are small, since every build decodes them all.

scene sharp --seed 2 --pan 3 --frames 4
scene soft --seed 3 --smooth --pan 2 --frames 4
scene noisy --seed 4 --noise 4 --size 64x48
scene sensor --seed 5 --millimetres --noise 1.5 --holes --size 64x48
scene holed --seed 9 --millimetres --holes --pan 2 --frames 4
scene sloping --seed 15 --millimetres --holes --noise 0.2 --motion 20 --objects 5
scene scattered --seed 17 --objects 30 --motion 60
scene busy --seed 18 --objects 80
scene clean --seed 14 --millimetres --size 64x48

# These have the frozen colour of format 1's samples.
scene guided --seed 6 --objects 40 --motion 20
scene pair --seed 7 --objects 40 --views 2 --baseline 0.2
scene arc --seed 8 --objects 40 --views 3 --baseline 0.2 --arc
scene odd --seed 12 --objects 40 --views 2 --baseline 0.2 --size 74x54
for set in guided pair arc odd; do colour $set; done

# half_still [rows]: a filter that holds the left half of the picture still, or with an argument the upper half.
half_still() {
    if [ $# = 0 ]; then one=64:96:0:0 other=64:96:64:0 stack=hstack; else one=128:48:0:0 other=128:48:0:48 stack=vstack; fi
    echo "split[a][b];[a]trim=end_frame=1,loop=2:1,crop=${one}[held];[b]trim=end_frame=3,crop=${other}[live];[held][live]$stack"
}

# The packet's fields (1.5), and cameras (10).
printf '%s\n' '0 0 0 0 0 0 0 1' '1 0.1 0 0.02 0 0.6 0 0.8' '2 0.2 -0.01 0.05 0.1 0.2 0.3 0.9273618' > poses.txt
echo '1 FULL_OPENCV 64 48 57.6 57.6 32 24 -0.2 0.1 0.001 -0.002 0.01 0.02 0 0.003' > lens.txt
plain v2-repeat-header sensor -preset fast -g 2 -repeat_header 1 -color_range tv
plain v2-poses sensor -max_error 40 -cameras lens.txt -poses poses.txt -depth_kind distance -depth_unit 0.001

# Each sample coder (7).
for preset in ultrafast fast medium slow; do
    plain "v2-lossless-$preset" sharp -preset $preset -frames:v 2
    plain "v2-sensor-lossless-$preset" sensor -preset $preset
    plain "v2-sensor-bounded-$preset" sensor -preset $preset -max_error 60
done
for preset in fast medium; do plain "v2-wavefront-$preset" sloping -preset $preset; done
plain v2-wavefront-still sloping -vf "$(half_still)"
plain v2-wavefront-bounded sloping -preset ultrafast -max_error 2
for preset in fast medium slow; do
    plain "v2-sensor-fine-$preset" sensor -preset $preset -qp 50
done
plain v2-slices sensor -preset ultrafast -slices 2 -vf crop=61:45
plain v2-one-pixel sensor -preset ultrafast -vf crop=1:1
plain v2-grain noisy -preset fast -vf noise=alls=6:allf=t,format=gray
plain v2-packed noisy -vf 'crop=32:24,noise=alls=100:allf=t+u,lut=c0=mod(val*97\,256),format=gray'
changed v2-same-holes sensor 's+N*2000+mod(X*Y,3)' -preset ultrafast
changed v2-within-bound sensor 's+N' -max_error 40

# Values (12).
# floats NAME NEW_VALUE FFMPEG_OPTION...: the sensor's readings in metres, `s`, rewritten. Its holes are NaN.
floats() {
    name=$1
    rewrite="depthconvert=from_unit=0.001:unit=1,geq=lum='$(echo "$2" | sed 's/\bs\b/p(X,Y)/g')':interpolation=n"
    shift 2
    plain "$name" sensor -vf "crop=48:32,$rewrite" -scene_cuts 0 "$@"
}
infinities='if(lt(X,2),1/0,if(eq(X,2),-1/0,1))'
floats v2-exact-floats "s*sin(X/9+Y/7)*$infinities"
floats v2-coarse-floats 'floor(s*sqrt(X+1)*256)*pow(2,floor(Y/2)-12)'
floats v2-multiples s
floats v2-halves "(1+mod(floor(s*100),1024)/1024)*pow(2,floor(X/2)-14)*$infinities"
floats v2-float-curve 'if(eq(X,9),-s,if(eq(X,20),0,s*(1+X)))' -tolerance 1%
floats v2-float-line s -tolerance 2mm@1m,20mm@5m+0.1% -preset fast
floats v2-float-tolerance-qp s -tolerance 2% -qp 30
floats v2-step-tolerance-qp s -depth_step 0.001 -tolerance 1% -qp 66
floats v2-far-background 'if(lt(Y,6),1e10,if(eq(Y,6),900+s,s+70))' -depth_step 0.001 -max_error 20
floats v2-float-invalid 'if(lt(X,4),-1,if(lt(X,8),3,s))' -depth_step 0.01 -qp 40 -invalid -1,3,inf
floats v2-relative-floats 1/s -relative 1 -qp 34
plain v2-integer-curve sensor -tolerance 1%
plain v2-integer-curve-8-bit noisy -tolerance 3% -preset fast
plain v2-tolerance-qp sensor -tolerance 0.5% -qp 66
plain v2-relative clean -relative 1 -qp 34
changed v2-two-invalid sensor 'if(lt(mod(X+Y+N,19),3),65535,s)' -invalid 0,65535
plain v2-patch-bands clean -frames:v 1 -preset ultrafast -invalid 0,65535 \
    -vf "pad=512:258,geq='if(lt(abs(X-Y),2),65535,p(X,Y))':interpolation=n"
changed v2-two-invalid-qp sensor 'if(lt(X+N,9),4000,s)' -invalid 0,4000 -qp 66

# Regions (3 to 6, 8) and their enhancement (13).
for preset in fast medium slow; do
    plain "v2-sharp-$preset" sharp -preset $preset -qp 34
    plain "v2-soft-$preset" soft -preset $preset -qp 28
done
plain v2-rough noisy -qp 34
plain v2-blurred sharp -vf gblur=sigma=1 -qp 30
plain v2-hazy scattered -vf gblur=sigma=2 -qp 34 -preset slow -frames:v 1
plain v2-holes holed -qp 72 -depth_kind distance
plain v2-capped sharp -qp 40 -max_error 10
plain v2-seams soft -qp 34 -slices 3 -preset fast
plain v2-odd-size soft -qp 30 -slices 2 -vf crop=67:35
plain v2-seams-holes holed -qp 66 -slices 2 -preset fast
plain v2-flow soft -qp 28 -vf 'loop=3:1,trim=end_frame=4,crop=96:72:3*n:2*n'
plain v2-flow-holes soft -qp 28 -invalid 0 -vf 'loop=3:1,trim=end_frame=4,crop=96:72:3*n:2*n,geq=p(X\,Y)*gt(hypot(X-40\,Y-30)\,9)'
plain v2-flow-hard sharp -qp 40 -vf 'loop=3:1,trim=end_frame=4,crop=96:72:n:n'
plain v2-still-tiles soft -qp 28 -vf "$(half_still)"
plain v2-still-tiles-restored scattered -qp 28 -scene_cuts 0 -vf "$(half_still),gblur=sigma=1"
plain v2-still-slice scattered -qp 28 -scene_cuts 0 -slices 2 -vf "gblur=sigma=1,$(half_still rows)"
plain v2-blocks busy -qp 34 -max_error 20 -scene_cuts 0 \
    -vf 'loop=2:1,trim=end_frame=3,split[a][b];[a]crop=64:96:2*n:0[l];[b]crop=64:96:60-3*n:0[r];[l][r]hstack'
changed v2-empty-rows holed 'if(between(Y,9+N,14),0,s+900*N)' -qp 72
plain v2-echo soft -preset slow -qp 24 -vf "loop=5:1,trim=end_frame=6,geq=lum='p(X,Y)+mod(N,2)*9*sin(X/3)*sin(Y/4)'"

# Guided layers (9, 11) and several views (8.3, 10).
guided v2-lossy guided -preset slow -qp 38 -g 1
for method in merge hierarchy quadtree silhouettes edgeblocks; do
    guided v2-$method odd -method $method -qp 38
done
guided v2-video pair -qp 38
guided v2-video-synthesis arc -qp 38 -tune synthesis

# The colour's refinement (9.3): of soft and of hard depth, around holes, of two views, and of floats.
scene misty --seed 16 --objects 30 --smooth --pan 3 --frames 4
scene twin --seed 16 --objects 30 --smooth --views 2 --baseline 0.2 --size 96x64 --frames 2
colour misty
colour twin
guided v2-refined misty -qp 42 -preset fast
guided v2-refined-hard guided -qp 52
guided v2-refined-outline guided -qp 50 -g 1 -preset slow
guided v2-refined twin -qp 42 -preset fast
guided v2-refined-holes misty -qp 42 -preset fast -invalid 40
guided v2-refined-medium misty -qp 42
before=format=grayf32le
guided v2-refined-floats misty -qp 42 -preset fast -depth_step 0.004 -sws_flags bitexact+accurate_rnd
before=

# The pair through lenses, which predict one view from the other. It was not taken with them, so they are weak.
lenses() {
    sed 's/^/{"w": 128, "h": 96, /; s/$/, "frames": [/' << END
$1
END
    for x in -0.1 0.1; do
        echo "{\"file_path\": \"at$x\", \"transform_matrix\": [[1, 0, 0, $x], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]}"
    done | sed '1s/$/,/; 2s/$/]}/'
}
cameras=lenses.json:depth_kind=inverse:znear=2:zfar=10
lenses '"fl_x": 115.2, "k1": 0.02, "p1": 0.001' > pair/lenses.json
guided v2-video-lens pair -qp 38
lenses '"fl_x": 115.2, "camera_model": "OPENCV_FISHEYE", "k1": 0.3' > pair/lenses.json
guided v2-video-fisheye pair -qp 38
lenses '"camera_model": "EQUIRECTANGULAR"' > pair/lenses.json
guided v2-video-equirectangular pair -qp 38
