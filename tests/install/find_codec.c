// SPDX-License-Identifier: LGPL-2.1-or-later
/* A program that knows nothing of segdepth gains it by linking the installed libavcodec and libavfilter. */
#include <libavcodec/avcodec.h>
#include <libavfilter/avfilter.h>

int main(void) {
    const int found = avcodec_find_encoder_by_name("segdepth") && avcodec_find_decoder_by_name("segdepth") &&
                      avfilter_get_by_name("segdepthrecon");
    return found ? 0 : 1;
}
