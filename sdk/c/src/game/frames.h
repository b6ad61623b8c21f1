// The calls that a game makes in each frame. After a thread's first frame, none makes a system call,
// allocates or waits.

// The calling thread's track, if it has one and the game is served.
static fst_track *fst_live_track(void) {
  return fst_load(&fst_run.since) ? fst_own_track : NULL;
}

static fst_track *fst_track_for_frames(void) {
  if (!fst_load(&fst_run.since)) {
    // Another thread may have called frame_stats_stop(), and could not do this.
    fst_restore_own_thread();
    return NULL;
  }
  if (!fst_own_track && !fst_take_track(FST_GAME)) fst_warn(FST_UNNAMED_THREAD);
  return fst_own_track;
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

static void fst_begin_next(fst_track *track, fst_int start) {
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
  fst_track *track = fst_track_for_frames();
  if (!track) return;
  fst_int now = fst_now(), start = fst_frame_start(track);
  if (start) {
    fst_write_frame(track, start, now);
  } else {
    fst_forget_tallies(track);
  }
  fst_begin_next(track, now);
}

void frame_stats_begin(void) {
  frame_stats_frame();
}

void frame_stats_end(void) {
  fst_track *track = fst_live_track();
  fst_int start = track ? fst_frame_start(track) : 0;
  if (!start) return;
  track->work = fst_now() - start;
  track->has_extras = true;
}

void frame_stats_record(double when_ms, double duration_ms) {
  fst_track *track = fst_track_for_frames();
  if (!track) return;
  if (!fst_is_time(when_ms) || !fst_is_time(duration_ms)) {
    fst_warn(FST_BAD_RECORD);
    return;
  }
  fst_int now = fst_now(), start = now - fst_from_ms(duration_ms);
  if (track == FST_GAME) fst_store(&fst_run.skew, fst_from_ms(when_ms) - start);
  fst_write_frame(track, start, now);
  fst_begin_next(track, FST_NO_FRAME);
}

static void fst_abandon_frame(fst_track *track) {
  bool was_paused = fst_exchange(&track->start, FST_PAUSED) == FST_PAUSED;
  if (track == FST_GAME && !was_paused) fst_write_event(track, FST_PAUSE, 0, 0);
}

void frame_stats_pause(void) {
  fst_track *track = fst_live_track();
  if (!track) return;
  fst_abandon_frame(track);
  fst_begin_next(track, FST_PAUSED);
}

static void fst_release_track(void *owned) {
  fst_track *track = (fst_track *)owned;
  // Windows also calls this for other threads, from the one that exits the process.
  if (!track || track != fst_own_track) return;
  fst_own_track = NULL;
  fst_abandon_frame(track);
  fst_restore_own_thread();
  fst_store(&track->taken, 0);
}

void frame_stats_gpu(double duration_ms, int frames_ago) {
  fst_track *track = fst_live_track();
  if (track != FST_GAME) return;
  if (!fst_is_time(duration_ms) || frames_ago < 0 || frames_ago > FST_MAX_GPU_FRAMES_AGO) {
    fst_warn(FST_BAD_GPU);
  } else if (frames_ago > 0) {
    fst_write_event(track, FST_LATE_GPU, frames_ago, fst_from_ms(duration_ms));
  } else {
    track->gpu = fst_from_ms(duration_ms);
    track->has_extras = true;
  }
}

frame_stats_zone frame_stats_zone_begin(const char *name, size_t name_length, const char *file,
                                        size_t file_length, int line) {
  fst_track *track = fst_live_track();
  if (!track) {
    if (fst_load(&fst_run.since) && fst_load(&FST_GAME->taken)) fst_warn(FST_UNNAMED_THREAD);
    return 0;
  }
  if (track->zone_count == FST_MAX_ZONES_PER_FRAME) {
    track->zones_dropped += track->zones_dropped < INT_MAX;
    track->has_extras = true;
    return 0;
  }
  int id = fst_id_of(&fst_zone_names, FST_MAX_ZONE_NAMES, name, name_length);
  if (id < 0) {
    fst_warn(FST_TOO_MANY_NAMES);
    return 0;
  }
  fst_place_zone(id, file, file_length, line);
  int index = track->open[track->depth++] = track->zone_count++;
  track->zones[index].id = id;
  track->zones[index].end = LLONG_MAX;
  track->zones[index].start = fst_now();
  return track->first_zone + index;
}

void frame_stats_zone_end(frame_stats_zone zone) {
  fst_track *track = fst_own_track;
  if (!track) return;
  int depth = track->depth - 1;
  while (depth >= 0 && track->first_zone + track->open[depth] != zone) depth--;
  if (depth < 0) return;
  fst_int now = fst_now();
  while (track->depth > depth) track->zones[track->open[--track->depth]].end = now;
  // A thread that takes jobs has no frames, so each outermost zone stands for one.
  if (depth > 0 || track == FST_GAME || fst_frame_start(track)) return;
  fst_write_frame(track, track->zones[0].start, now);
  fst_clear_frame(track);
}
