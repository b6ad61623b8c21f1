// Sends `usage`: what the system's clocks say of the game's thread, over consecutive stretches of time.

enum { FST_SHORTEST_STRETCH_MS = 7, FST_USAGE_EVERY_MS = 250 };

typedef struct {
  fst_int length, ran, ready;
} fst_stretch;

static struct {
  // The thread whose clocks are open, or 0.
  fst_int thread;
  fst_thread_clocks clocks;
  // The stretches that have not been sent lie from `from` to `until`, on the stream's clock.
  fst_int from, until;
  int count;
  fst_stretch stretches[FST_MAX_KEPT_STRETCHES];
  // What the clocks said at `until`, less any time that has not fitted into a stretch yet.
  fst_thread_times times;
} fst_usage;

// In a frame that goes on and on, each two stretches become one.
static void fst_halve_stretches(void) {
  fst_usage.count /= 2;
  for (int i = 0; i < fst_usage.count; i++) {
    const fst_stretch a = fst_usage.stretches[2 * i], b = fst_usage.stretches[2 * i + 1];
    fst_stretch both = {a.length + b.length, a.ran + b.ran, a.ready < 0 ? a.ready : a.ready + b.ready};
    fst_usage.stretches[i] = both;
  }
}

// Linux counts a wait for a core only when that wait ends, so it may belong to earlier stretches too.
static void fst_spread_ready_time(fst_int ready) {
  for (int i = fst_usage.count - 1; i >= 0 && ready > 0; i--) {
    fst_stretch *stretch = &fst_usage.stretches[i];
    fst_int share = fst_min(ready, stretch->length - stretch->ran - stretch->ready);
    stretch->ready += share;
    ready -= share;
  }
}

static void fst_add_stretch(void) {
  fst_thread_times times;
  if (!fst_read_clocks(&fst_usage.clocks, &times)) return;
  if (fst_usage.count == FST_MAX_KEPT_STRETCHES) fst_halve_stretches();
  fst_int length = fst_max(fst_stream_time(fst_now()) - fst_usage.until, 0);
  bool has_ready = times.ready != FST_NOT_MEASURED && fst_usage.times.ready != FST_NOT_MEASURED;
  fst_stretch stretch = {length, fst_min(fst_max(times.ran - fst_usage.times.ran, 0), length),
                         has_ready ? 0 : FST_NOT_MEASURED};
  fst_usage.stretches[fst_usage.count++] = stretch;
  if (has_ready) fst_spread_ready_time(times.ready - fst_usage.times.ready);
  fst_usage.until += length;
  fst_usage.times.ran += stretch.ran;
  fst_usage.times.ready = times.ready;
}

// Sends the first `count` stretches.
static void fst_tell_stretches(int count) {
  if (count == 0) return;
  fst_print(&fst_out, "{'type':'usage','when':%lld,'stretches':[", fst_usage.from);
  for (const fst_stretch *stretch = fst_usage.stretches; stretch < fst_usage.stretches + count; stretch++) {
    fst_add_comma(&fst_out);
    fst_print(&fst_out, "%lld,%lld,%lld", stretch->length, stretch->ran, stretch->ready);
    fst_usage.from += stretch->length;
  }
  fst_print(&fst_out, "]}\n");
  fst_usage.count -= count;
  memmove(fst_usage.stretches, fst_usage.stretches + count, (size_t)fst_usage.count * sizeof(fst_stretch));
}

// `frames_until` is the end of the last frame that has been sent. The thread was running then, so no wait for
// a core that is still under way can belong to an earlier stretch.
static void fst_tell_usage(fst_int frames_until) {
  if (frames_until - fst_usage.from < FST_USAGE_EVERY_MS * FST_MS) return;
  int count = 0;
  // The last stretch stays, since the frame may have ended after the clocks were last read.
  for (fst_int end = fst_usage.from;
       count + 1 < fst_usage.count && (end += fst_usage.stretches[count].length) <= frames_until;)
    count++;
  fst_tell_stretches(count);
}

// Call it at every round, with the thread to follow, or with 0 for none. On a change, all that is kept is
// sent.
static void fst_follow_usage_of(fst_int thread) {
  // A stretch spans several steps of a coarse clock.
  const fst_int shortest_ms = fst_max(FST_SHORTEST_STRETCH_MS, 3 * FST_THREAD_CLOCK_STEP_MS);
  bool is_due = fst_stream_time(fst_now()) - fst_usage.until >= shortest_ms * FST_MS;
  if (fst_usage.thread && (is_due || thread != fst_usage.thread)) fst_add_stretch();
  if (thread == fst_usage.thread) return;
  fst_tell_stretches(fst_usage.count);
  if (fst_usage.thread) fst_close_clocks(&fst_usage.clocks);
  fst_usage.thread = 0;
  if (!thread) return;
  fst_open_clocks(&fst_usage.clocks, thread);
  if (fst_read_clocks(&fst_usage.clocks, &fst_usage.times)) {
    fst_usage.thread = thread;
    fst_usage.from = fst_usage.until = fst_stream_time(fst_now());
  } else {
    fst_close_clocks(&fst_usage.clocks);
  }
}
