// The calls that a game makes in each frame. After a thread's first frame, none makes a system call,
// allocates or waits.

// Enters the calling thread's track, if it has one and the game is served.
static inline fst_track *fst_enter_live_track(void) {
  return fst_load(&fst_run.since) ? fst_enter_track(fst_own_caller()) : NULL;
}

static inline fst_track *fst_enter_track_for_frames(void) {
  if (!fst_load(&fst_run.since)) {
    // Another thread may have called frame_stats_stop(), and could not do this.
    fst_restore_own_thread();
    return NULL;
  }
  fst_track *track = fst_enter_track(fst_own_caller());
  if (track) return track;
  fst_caller *caller = fst_claim_caller();
  if (!caller) fst_warn(FST_UNNAMED_THREAD);
  if (caller) fst_bid_for_game_track(caller);
  return fst_enter_track(caller);
}

// When the frame under way began, or 0. One that began before a restart does not count.
static fst_int fst_frame_start(fst_track *track) {
  fst_int start = fst_load(&track->start);
  return start >= fst_load(&fst_run.since) ? start : 0;
}

// What was added to a counter outside any frame belongs to no frame.
static void fst_forget_tallies(fst_track *track) {
  if (track != FST_GAME) return;
  for (int id = 0; id < FST_MAX_COUNTERS; id++) fst_take_counter(&fst_counters[id]);
}

// Tells our thread which thread to measure. Frames that an engine times itself are not measured.
static void fst_announce_game_thread(void) {
  if (FST_GAME->announced_in == fst_load(&fst_run.since) || fst_load(&FST_GAME->start) <= 0) return;
  FST_GAME->announced_in = fst_load(&fst_run.since);
  if (fst_load(&fst_run.sampling)) fst_prepare_own_thread();
  fst_store(&fst_run.game_thread, fst_own_thread_id());
}

static inline void fst_begin_next(fst_track *track, fst_int start) {
  fst_store(&track->start, start);
  fst_clear_frame(track);
  if (track != FST_GAME || !fst_load(&fst_run.attention)) return;
  (void)fst_exchange(&fst_run.attention, 0);
  fst_announce_game_thread();
  fst_attend_to_controls();
}

static bool fst_is_time(double ms) {
  // Beyond this, a sum of two would not fit in nanoseconds.
  const double most_ms = 4e12;
  return fst_is_finite(ms) && ms >= 0 && ms < most_ms;
}

static fst_int fst_from_ms(double ms) {
  return (fst_int)(ms * 1e6 + 0.5);
}

void frame_stats_frame(void) {
  fst_track *track = fst_enter_track_for_frames();
  if (!track) return;
  fst_int now = fst_now(), start = fst_frame_start(track);
  if (start) {
    fst_write_frame(track, start, now);
  } else {
    fst_forget_tallies(track);
  }
  fst_begin_next(track, now);
  fst_leave_track(track);
}

void frame_stats_begin(void) {
  frame_stats_frame();
}

void frame_stats_end(void) {
  fst_track *track = fst_enter_live_track();
  if (!track) return;
  fst_int start = fst_frame_start(track);
  if (start) {
    track->work = fst_now() - start;
    track->has_extras = true;
  }
  fst_leave_track(track);
}

void frame_stats_record(double when_ms, double duration_ms) {
  if (!fst_is_time(when_ms) || !fst_is_time(duration_ms)) {
    if (fst_load(&fst_run.since)) fst_warn(FST_BAD_RECORD);
    return;
  }
  fst_track *track = fst_enter_track_for_frames();
  if (!track) return;
  fst_int now = fst_now(), start = now - fst_from_ms(duration_ms);
  if (track == FST_GAME) fst_store(&fst_run.skew, fst_from_ms(when_ms) - start);
  fst_write_frame(track, start, now);
  fst_begin_next(track, FST_NO_FRAME);
  fst_leave_track(track);
}

void frame_stats_pause(void) {
  fst_track *track = fst_enter_live_track();
  if (!track) return;
  fst_abandon_frame(track);
  fst_begin_next(track, FST_PAUSED);
  fst_leave_track(track);
}

static void fst_note_gpu_time(fst_track *track, double duration_ms, int frames_ago) {
  if (!fst_is_time(duration_ms) || frames_ago < 0 || frames_ago > FST_MAX_GPU_FRAMES_AGO) {
    fst_warn(FST_BAD_GPU);
  } else if (frames_ago > 0) {
    fst_write_event(track, FST_LATE_GPU, frames_ago, fst_from_ms(duration_ms));
  } else {
    track->gpu = fst_from_ms(duration_ms);
    track->has_extras = true;
  }
}

void frame_stats_gpu(double duration_ms, int frames_ago) {
  fst_track *track = fst_enter_live_track();
  if (!track) return;
  if (track == FST_GAME) fst_note_gpu_time(track, duration_ms, frames_ago);
  fst_leave_track(track);
}
