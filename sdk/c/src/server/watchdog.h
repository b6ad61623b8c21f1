// Watches the frame under way, and reports one that will not end.

enum { FST_FREEZE_NOTICE_EVERY_MS = 250 };

// When the last notice of a freeze was sent, on the stream's clock, and the sample whose calls it gave.
static struct {
  fst_int told_at;
  fst_sample place;
} fst_freeze;

// `start` is when the frame under way began, by fst_now(). Nothing is sent unless that frame is frozen.
static void fst_tell_if_frozen(fst_int start, const fst_sample *place) {
  fst_int now = fst_beat(), when = fst_stream_time(start), duration = now - when;
  fst_int threshold =
      fst_max(FST_FREEZE_AFTER_MS * FST_MS, fst_load(&fst_run.budget) * FST_FREEZE_AFTER_PERCENT / 100);
  if (duration < threshold) return;
  // A process that was stopped as a whole has not frozen.
  fst_standstill standstill = fst_standstill_in(when, duration);
  if (standstill.has_debuggers || duration - standstill.duration < threshold) return;
  fst_freeze.told_at = now;
  fst_print(&fst_out, "{'type':'freeze','when':%lld,'duration':%lld", when, duration);
  fst_freeze.place.depth = 0;
  if (place) fst_freeze.place = *place;
  if (place) fst_add_calls(&fst_out, place);
  fst_print(&fst_out, "}\n");
}

// `start` is that of the frame that was under way before the ring was last emptied.
static void fst_watch_frame(fst_int start) {
  fst_int since = fst_load(&fst_run.since), now = fst_stream_time(fst_now());
  bool is_due = now - fst_freeze.told_at >= FST_FREEZE_NOTICE_EVERY_MS * FST_MS;
  if (is_due && since && start >= since && start == fst_load(&FST_GAME->start)) {
    // An old stack would name the wrong place.
    fst_tell_if_frozen(start, fst_sample_since(now - FST_FREEZE_NOTICE_EVERY_MS * FST_MS));
  }
}

// A game that calls frame_stats_stop() after a long last frame, as when it saves, has not hung. One that
// exits in the middle of a freeze has, so that freeze stays the last word.
static void fst_close_last_frame(void) {
  fst_int start = fst_load(&FST_GAME->start);
  if (start <= 0 || !fst_load(&fst_run.game_thread)) return;
  bool was_told = fst_freeze.told_at > fst_stream_time(start);
  if (fst_load(&fst_run.is_exiting)) {
    // By now the game's thread is inside exit(), which is not where it froze.
    const fst_sample place = fst_freeze.place;
    fst_tell_if_frozen(start, was_told && place.depth > 0 ? &place : NULL);
  } else if (was_told) {
    fst_print(&fst_out, "{'type':'pause'}\n");
  }
}
