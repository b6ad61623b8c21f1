// Frame Stats for C11 and C++17. It serves a game's frame times to VS Code and to the frame-stats command.
// MIT licence.
//
//     #define FRAME_STATS_IMPLEMENTATION // in one file
//     #include "frame_stats.h"
//
//     frame_stats_options options = {0};
//     options.sampling = 1;
//     frame_stats_start(&options);
//     while (running) {
//       frame_stats_frame();
//       update();
//       render();
//     }
//     frame_stats_stop();
//
// Build with -pthread, or with -lws2_32 under MinGW. Add -g to see functions and lines. Define
// FRAME_STATS_DISABLED to compile every call away.
//
// The game's thread is the first to call frame_stats_frame(). Another thread that calls it takes over once
// the first has exited, has paused, or has made no call for a quarter of a second. Text is UTF-8, and is
// copied. Before frame_stats_start() and after frame_stats_stop(), nothing is recorded.

#if defined(FRAME_STATS_IMPLEMENTATION) && defined(__linux__) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE // -std=c11 would hide POSIX.
#endif

#ifndef FRAME_STATS_H
#define FRAME_STATS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifndef FRAME_STATS_API
#define FRAME_STATS_API // Define it to export the functions from a shared library.
#endif

#ifdef __cplusplus
#define FRAME_STATS_ZERO = {} // Without it, C++ warns of `= {0}`.
extern "C" {
#else
#define FRAME_STATS_ZERO
#endif

// Starting and stopping

#define FRAME_STATS_ANY_PORT (-1)

// Zero is the default of each option.
typedef struct frame_stats_options {
  const char *name FRAME_STATS_ZERO;  // What the editor calls the game. By default, the program's name.
  double target_fps FRAME_STATS_ZERO; // Sets the budget. By default, 60.
  int port FRAME_STATS_ZERO;          // The only port to use. By default, the first free one of 6327 to 6330.
  int sampling FRAME_STATS_ZERO;      // Lets viewers sample every thread, on x86-64 Linux and Windows.
  const char *root FRAME_STATS_ZERO; // Where a relative __FILE__ starts from. By default, the working folder.
} frame_stats_options;

// Serves on 127.0.0.1, and gives the port. If it cannot, it prints why and gives 0. `options` may be NULL.
FRAME_STATS_API int frame_stats_start(const frame_stats_options *options);
// Sends what is left, frees the port, and undoes all that sampling set up. exit() does so too, but if the
// frame under way has lasted for half a second by then, the run counts as one that ended in a freeze.
FRAME_STATS_API void frame_stats_stop(void);

// Frames

// One frame ends and the next begins.
FRAME_STATS_API void frame_stats_frame(void);
// As frame_stats_frame(). The time until frame_stats_end() is the frame's work.
FRAME_STATS_API void frame_stats_begin(void);
FRAME_STATS_API void frame_stats_end(void);
// Records a finished frame, from an engine that times its own. Such frames are not sampled or watched for
// freezes.
FRAME_STATS_API void frame_stats_record(double when_ms, double duration_ms);
// Abandons the frame under way. The time until the next one is a gap.
FRAME_STATS_API void frame_stats_pause(void);
// Gives the GPU time of the frame under way (0), or of one up to 16 frames before it.
FRAME_STATS_API void frame_stats_gpu(double duration_ms, int frames_ago);
// Gives the calling thread a track of its own, until it exits. If it calls no frame_stats_frame(), each of
// its outermost zones stands for a frame. Gives false if it has a track already, or none is left.
FRAME_STATS_API bool frame_stats_thread(const char *name);

// Zones
//
//     FRAME_STATS_ZONE("physics"); // Lasts for its scope. In C, it needs GCC or Clang.
//
//     frame_stats_zone zone = FRAME_STATS_ZONE_BEGIN("render");
//     frame_stats_zone_end(zone);

typedef long long frame_stats_zone;

// For other languages' bindings: neither text needs a zero at its end.
FRAME_STATS_API frame_stats_zone frame_stats_zone_begin(const char *name, size_t name_length,
                                                        const char *file, size_t file_length, int line);
// Also ends what was left open inside it. A zone ends with its frame at the latest.
FRAME_STATS_API void frame_stats_zone_end(frame_stats_zone zone);

// Counters and marks, from any thread

// Makes the counter a level, which holds its value from frame to frame.
FRAME_STATS_API void frame_stats_counter_set(const char *name, double value);
// A counter that is only ever added to starts each frame at zero.
FRAME_STATS_API void frame_stats_counter_add(const char *name, double amount);
FRAME_STATS_API void frame_stats_mark(const char *label);

// Controls
//
// Declare them on the game's thread, or before it begins. Each is bound to a variable, which has to last
// until frame_stats_remove(). Viewers' changes are made inside frame_stats_frame() and frame_stats_pause(),
// and viewers are told of the game's own changes. A name such as "render/shadows" is shown in a group.
// `options` may be NULL.

typedef struct frame_stats_control_options {
  double min FRAME_STATS_ZERO; // A number has a range if `min` is less than `max`.
  double max FRAME_STATS_ZERO;
  double step FRAME_STATS_ZERO;
  void (*on_change)(void *user) FRAME_STATS_ZERO; // Called after a viewer's change. It may correct the value.
  void *user FRAME_STATS_ZERO;
} frame_stats_control_options;

FRAME_STATS_API void frame_stats_control_float(const char *name, float *value,
                                               const frame_stats_control_options *options);
FRAME_STATS_API void frame_stats_control_double(const char *name, double *value,
                                                const frame_stats_control_options *options);
FRAME_STATS_API void frame_stats_control_int(const char *name, int *value,
                                             const frame_stats_control_options *options);
FRAME_STATS_API void frame_stats_control_bool(const char *name, bool *value,
                                              const frame_stats_control_options *options);
// The colour is 0xRRGGBB.
FRAME_STATS_API void frame_stats_control_color(const char *name, uint32_t *value,
                                               const frame_stats_control_options *options);
// `size` is that of the buffer, with the zero that ends the text.
FRAME_STATS_API void frame_stats_control_text(const char *name, char *value, size_t size,
                                              const frame_stats_control_options *options);
FRAME_STATS_API void frame_stats_control_choice(const char *name, int *index, const char *const *choices,
                                                int count, const frame_stats_control_options *options);
// An action is shown as a button.
FRAME_STATS_API void frame_stats_action(const char *name, void (*run)(void *user), void *user);
// Withdraws a control or an action.
FRAME_STATS_API void frame_stats_remove(const char *name);

#ifdef __cplusplus
}
#endif

#ifdef FRAME_STATS_DISABLED
#include "disabled.h"
#else
#include "zone_macros.h"
#endif

#endif // FRAME_STATS_H

#if defined(FRAME_STATS_IMPLEMENTATION) && !defined(FRAME_STATS_DISABLED) && !defined(FRAME_STATS_IMPLEMENTED)
#define FRAME_STATS_IMPLEMENTED
#include "implementation.h"
#endif
