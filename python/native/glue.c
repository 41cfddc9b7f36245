// SPDX-License-Identifier: LGPL-2.1-or-later
// The start of the extension's source: its headers, and the little that cannot be written in Python.
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
#include <segdepth/segdepth.h>
#include <stdio.h>
#include <string.h>

// A demuxer that meets damage, or a file's early end, goes on and tells only the log. So while this package calls
// libavformat, the first error that is logged on the calling thread is kept. Other users of the log are left as is.
static _Thread_local int listening;
static _Thread_local char first_error[256];
static _Thread_local int index_missing;

static void on_log(void* context, int level, const char* format, va_list arguments) {
    if (!listening) {
        av_log_default_callback(context, level, format, arguments);
    } else if (level <= AV_LOG_ERROR && !first_error[0]) {
        vsnprintf(first_error, sizeof(first_error), format, arguments);
    } else if (strstr(format, "no index at the end")) {  // how NUT's demuxer tells of a file that was not closed
        index_missing = 1;
    }
}

static void start_listening(void) {
    av_log_set_callback(on_log);
    first_error[0] = 0;
    index_missing = 0;
    listening = 1;
}

static const char* stop_listening(void) {
    listening = 0;
    return first_error;
}

static int heard_of_missing_index(void) { return index_missing; }
