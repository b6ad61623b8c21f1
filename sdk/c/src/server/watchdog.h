// Watches the frame under way: reports one that will not end, and notices a debugger's stops.

enum { FST_STOP_AFTER_MS = 100, FST_FREEZE_NOTICE_EVERY_MS = 250 };

// On the stream's clock.
static struct { fst_int last_beat, stopped_from, stopped_until, freeze_told_at; } fst_watch;

// A debugger stops our thread along with the game's, so a stop shows as a gap between two calls of this.
static fst_int fst_beat(void) {
  fst_int now = fst_stream_time(fst_now());
  if (now - fst_watch.last_beat > FST_STOP_AFTER_MS * FST_MS && fst_has_debugger()) {
    fst_watch.stopped_from = fst_watch.last_beat;
    fst_watch.stopped_until = now;
  }
  return fst_watch.last_beat = now;
}

static bool fst_was_stopped(fst_int when, fst_int duration) {
  if (duration < FST_STOP_AFTER_MS * FST_MS / 2) return false;
  fst_beat();
  return when < fst_watch.stopped_until && when + duration > fst_watch.stopped_from;
}

// A game that stops cleanly after a long last frame has not hung.
static void fst_end_freeze(void) {
  fst_int start = fst_load(&FST_GAME->start);
  if (start > 0 && fst_watch.freeze_told_at > fst_stream_time(start))
    fst_print(&fst_out, "{'type':'pause'}\n");
}

// `start` is that of the frame that was under way before the ring was last emptied.
static void fst_tell_of_freeze(fst_int start) {
  fst_int now = fst_beat(), since = fst_load(&fst_run.since);
  if (!since || start < since || start != fst_load(&FST_GAME->start)) return;
  fst_int when = fst_stream_time(start), duration = now - when;
  if (duration < FST_FREEZE_AFTER_MS * FST_MS || !fst_may_be_hitch(duration) ||
      fst_was_stopped(when, duration))
    return;
  if (now - fst_watch.freeze_told_at < FST_FREEZE_NOTICE_EVERY_MS * FST_MS) return;
  fst_watch.freeze_told_at = now;
  fst_print(&fst_out, "{'type':'freeze','when':%lld,'duration':%lld", when, duration);
  // An old stack would name the wrong place.
  const fst_sample *sample = fst_sample_since(now - FST_FREEZE_NOTICE_EVERY_MS * FST_MS);
  if (sample) fst_add_calls(&fst_out, sample);
  fst_print(&fst_out, "}\n");
}
