// SPDX-License-Identifier: LGPL-2.1-or-later
/* Codes one depth picture with an error of at most 2, decodes it, and checks the result.
 *
 *     cc round_trip.c $(pkg-config --cflags --libs segdepth) -o round_trip */
#include <segdepth/segdepth.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 320, HEIGHT = 240, MAX_ERROR = 2 };

static uint16_t original[HEIGHT][WIDTH], decoded[HEIGHT][WIDTH];

static void check(SegdepthStatus status) {
    if (status < 0) {
        fprintf(stderr, "%s\n", segdepth_last_error());
        exit(EXIT_FAILURE);
    }
}

static SegdepthImage describe(uint16_t samples[HEIGHT][WIDTH]) {
    SegdepthImage image = {.width = WIDTH, .height = HEIGHT, .model = SEGDEPTH_MODEL_GREY, .bit_depth = 16};
    image.big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    image.components[0] = (SegdepthComponent){(uint8_t*)samples, sizeof samples[0], sizeof samples[0][0]};
    return image;
}

int main(void) {
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) original[y][x] = x + y < 300 ? 1000 + 3 * x : 4000 - 5 * y;
    }

    SegdepthEncoderSettings settings;
    segdepth_encoder_defaults(&settings);
    settings.width = WIDTH;
    settings.height = HEIGHT;
    settings.bit_depth = 16;
    settings.max_error = MAX_ERROR;

    SegdepthEncoder* encoder;
    SegdepthPacket packet;
    const SegdepthFrame frame = {.depth = describe(original)};
    check(segdepth_encoder_open(&encoder, &settings));
    check(segdepth_encode(encoder, &frame, &packet));

    SegdepthDecoder* decoder;
    SegdepthPicture picture;
    const SegdepthImage output = describe(decoded);
    check(segdepth_decoder_open(&decoder, segdepth_encoder_header(encoder), 1));
    check(segdepth_decode(decoder, packet.bytes, &picture));
    check(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &output));

    int worst = 0;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            const int error = abs(decoded[y][x] - original[y][x]);
            if (error > worst) worst = error;
        }
    }
    printf("segdepth %s: %zu bytes, largest error %d\n", segdepth_version(), packet.bytes.size, worst);

    segdepth_decoder_close(decoder);
    segdepth_encoder_close(encoder);
    return worst <= MAX_ERROR ? EXIT_SUCCESS : EXIT_FAILURE;
}
