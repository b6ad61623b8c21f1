// The state of one run, from frame_stats_start() to frame_stats_stop(), which all threads share.
static struct {
  // When frame_stats_start() was called, by fst_now(). 0 while nothing is served.
  fst_int since;
  // Added to fst_now(), it gives the stream's clock. frame_stats_record() makes that the engine's own clock.
  fst_int skew;
  // Not 0 when the game's thread has work to do for us between two frames.
  fst_int attention;
  // Whether the game allows sampling.
  fst_int sampling;
  // The time that one frame may take.
  fst_int budget;
  // The system's id of the game's thread, or 0 until that thread has begun a frame.
  fst_int game_thread;
  // Whether the run ends because the program exits, rather than by a call of frame_stats_stop().
  fst_int is_exiting;
  // A bit for each fst_warning.
  fst_int warnings;
} fst_run;

// An exchange, so that the game's thread either sees what was written before this, or is called again.
static void fst_call_game(void) {
  (void)fst_exchange(&fst_run.attention, 1);
}

static fst_int fst_stream_time(fst_int time) {
  return fst_max(time + fst_load(&fst_run.skew), 0);
}

typedef enum {
  FST_TOO_MANY_NAMES,
  FST_TOO_MANY_THREADS,
  FST_TOO_MANY_MARKS,
  FST_TOO_MANY_CONTROLS,
  FST_UNNAMED_THREAD,
  FST_BAD_RECORD,
  FST_BAD_GPU,
  FST_BAD_CONTROL,
  FST_TOO_MANY_SAMPLED_THREADS,
  FST_THREAD_BLOCKS_SIGNAL,
  FST_CUT_STACKS
} fst_warning;

#define FST_EVENTS_ADVICE "To sample with no signal, run `sudo sysctl kernel.perf_event_paranoid=1`."

static const char *const fst_warning_texts[] = {
    "There are too many names of zones or counters.",
    "There are more than 8 threads. The rest are not shown.",
    "Marks came too fast, and some were lost.",
    "There are too many controls.",
    "A thread other than the game's has zones or frames. To see them, call frame_stats_thread() on it.",
    "frame_stats_record() needs two finite numbers, not negative.",
    "frame_stats_gpu() needs a finite time, not negative, for a frame at most 16 frames ago.",
    "A control needs a name and a variable. A choice needs 1 to 64 choices, in at most 1,024 bytes.",
    "The game has more than 128 threads. The rest are not sampled.",
    ("A busy thread blocks SIGURG, so its work is missing from the profile. " FST_EVENTS_ADVICE),
    "Some stacks are too deep to copy whole, so the totals of their outer callers are too low."};

static void fst_warn(fst_warning warning) {
  fst_int bit = 1LL << warning, known;
  do known = fst_load(&fst_run.warnings);
  while (!(known & bit) && !fst_replace(&fst_run.warnings, known, known | bit));
}
