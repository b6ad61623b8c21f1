// Our thread. It polls, because waking it would cost the game a system call in every frame.

enum {
  // How often the game is asked for the values of its controls.
  FST_REPORT_EVERY_MS = 400,
  // How long viewers get to read the last frames. A recorder must miss none, so it gets longer.
  FST_GRACE_MS = 500,
  FST_RECORDER_GRACE_MS = 5000
};

// frame_stats_start() fills it in.
static struct {
  char name[FST_MAX_NAME_LENGTH + 1], root[FST_MAX_TEXT_LENGTH + 1];
  double target_fps;
  fst_int started_at_ms;
  int port, recorder_port;
  fst_socket listener;
} fst_server;

// The definitions that one listener has been sent.
typedef struct {
  fst_int warnings;
  const char *unavailable;
  bool zones[FST_MAX_ZONE_NAMES];
} fst_heard;

static fst_heard fst_heard_by_all;

static void fst_add_news(fst_text *text, fst_heard *heard) {
  fst_int warnings = fst_load(&fst_run.warnings);
  for (int i = 0; i < FST_COUNT_OF(fst_warning_texts); i++) {
    if ((warnings & ~heard->warnings) >> i & 1)
      fst_print(text, "{'type':'warning','message':%s}\n", fst_warning_texts[i]);
  }
  heard->warnings = warnings;
  if (fst_sampler.unavailable && fst_sampler.unavailable != heard->unavailable) {
    fst_print(text, "{'type':'unavailable','what':'samples','reason':%s}\n", fst_sampler.unavailable);
  }
  heard->unavailable = fst_sampler.unavailable;
  for (fst_int id = 0, count = fst_load(&fst_zone_names.count); id < count; id++) {
    if (heard->zones[id] || fst_load(&fst_zone_sites[id].state) != FST_SITE_READY) continue;
    heard->zones[id] = true;
    fst_print(text, "{'type':'zone','name':%s,'site':{'name':'','url':%s,'line':%lld,'column':1}}\n",
              fst_name_of(&fst_zone_names, id)->text, fst_zone_sites[id].file, fst_zone_sites[id].line);
  }
}

// What a viewer that is new, or has missed some of the stream, must be told.
static void fst_add_definitions(fst_text *text) {
  fst_print(text, "{'type':'hello','protocol':1,'name':%s,'unit':'ns',", fst_server.name);
  if (fst_server.target_fps > 0) fst_print(text, "'targetFps':%g,", fst_server.target_fps);
  fst_print(text, "'startedAt':%lld,'root':%s,", fst_server.started_at_ms, fst_server.root);
  fst_print(text, fst_sampler.unavailable ? "'sampling':false}\n" : "'sampling':true}\n");
  fst_heard nothing;
  memset(&nothing, 0, sizeof nothing);
  fst_add_news(text, &nothing);
  fst_add_controls(text);
}

static void fst_welcome(fst_socket handle) {
  fst_viewer *viewer = handle == FST_NO_SOCKET ? NULL : fst_add_viewer(handle);
  if (!viewer) return;
  fst_add_definitions(&viewer->backlog);
  fst_flush_viewer(viewer);
  fst_call_game();
}

static void fst_catch_up(fst_viewer *viewer) {
  if (!viewer->behind) return;
  if (viewer->dropped_frames)
    fst_print(&viewer->backlog, "{'type':'dropped','frames':%lld}\n", viewer->dropped_frames);
  fst_add_definitions(&viewer->backlog);
  viewer->behind = false;
  viewer->dropped_frames = 0;
}

// Gives whether any viewer wants samples.
static bool fst_tend_viewers(void) {
  bool wants_samples = false;
  for (int i = 0; i < fst_viewer_count; i++) {
    fst_viewer *viewer = fst_viewers[i];
    fst_hear_viewer(viewer);
    if (viewer->backlog.length == 0) fst_catch_up(viewer);
    wants_samples |= viewer->wants_samples && !viewer->gone;
  }
  fst_remove_gone_viewers();
  fst_socket handle;
  for (int i = 0; fst_server.port && i < FST_MAX_VIEWERS; i++) {
    if ((handle = accept(fst_server.listener, NULL, NULL)) == FST_NO_SOCKET) break;
    fst_welcome(handle);
  }
  return wants_samples;
}

// Gives whether a ring was so full that the next round should come at once.
static bool fst_tell_all(void) {
  fst_int start = fst_load(&FST_GAME->start), now = fst_beat(), most_records = 0;
  if (fst_viewer_count == 0) fst_skip_old_records();
  fst_add_news(&fst_out, &fst_heard_by_all);
  for (int i = 0; i < FST_COUNT_OF(fst_tracks); i++)
    most_records = fst_max(most_records, fst_tell_records(&fst_tracks[i]));
  fst_tell_usage(fst_encoder.frames_until);
  if (start == FST_PAUSED && !fst_sampler.until && fst_load(&FST_GAME->start) == FST_PAUSED)
    fst_drop_samples_before(now);
  fst_tell_marks_until(LLONG_MAX);
  fst_tell_of_controls();
  fst_watch_frame(start);
  fst_broadcast();
  return most_records > FST_RING_RECORDS / 8;
}

static void fst_stop_listening(void) {
  if (fst_server.port) fst_close_socket(fst_server.listener);
}

// Closing a socket that has unread input resets it, and loses its last frames. So each viewer closes first.
static void fst_see_viewers_off(void) {
  fst_int deadline = fst_now() + (fst_server.recorder_port ? FST_RECORDER_GRACE_MS : FST_GRACE_MS) * FST_MS;
  for (int i = 0; i < fst_viewer_count; i++) fst_catch_up(fst_viewers[i]);
  while (fst_viewer_count > 0) {
    bool is_late = fst_now() > deadline;
    for (int i = 0; i < fst_viewer_count; i++) {
      fst_viewer *viewer = fst_viewers[i];
      char unheard[1024];
      fst_flush_viewer(viewer);
      fst_int length = recv(viewer->handle, unheard, sizeof unheard, 0);
      bool has_closed = length == 0 || (length < 0 && !fst_would_block());
      if (viewer->backlog.length == 0) fst_end_output(viewer->handle);
      viewer->gone |= is_late || (has_closed && viewer->backlog.length == 0);
    }
    fst_remove_gone_viewers();
    if (fst_viewer_count > 0) fst_sleep_ms(1);
  }
}

static void fst_serve_until_stopped(void) {
  fst_int next_round = 0, next_report = 0;
  while (fst_load(&fst_run.since)) {
    fst_int now = fst_now();
    fst_follow_usage_of(fst_viewer_count > 0 ? fst_load(&fst_run.game_thread) : 0);
    fst_collect_samples();
    if (now >= next_round) {
      bool is_busy = fst_tell_all();
      fst_want_samples(fst_tend_viewers());
      if (is_busy) continue;
      next_round = now + FST_VIEWED_TICK_MS * FST_MS / 2;
    }
    if (fst_viewer_count > 0 && now >= next_report) {
      next_report = now + FST_REPORT_EVERY_MS * FST_MS;
      fst_call_game();
    }
    fst_rest(fst_sampler.is_on  ? (int)FST_LOOK_EVERY_MS
             : fst_viewer_count ? FST_VIEWED_TICK_MS
                                : FST_ALONE_TICK_MS);
  }
}

static void fst_serve(void) {
  fst_freeze.told_at = 0;
  fst_start_beating();
  fst_reset_sampler();
  fst_add_news(&fst_out, &fst_heard_by_all);
  fst_broadcast();
  // The game's first frames wait in the ring, so the recorder misses none.
  if (fst_server.recorder_port) fst_welcome(fst_connect(fst_server.recorder_port));
  fst_serve_until_stopped();
  fst_stop_listening();
  fst_collect_samples();
  fst_tell_all();
  for (int i = 0; i < FST_COUNT_OF(fst_tracks); i++)
    fst_tell_dropped(&fst_tracks[i], fst_load(&fst_tracks[i].dropped));
  fst_send_profiles(true);
  fst_follow_usage_of(0);
  fst_close_last_frame();
  fst_want_samples(false);
  fst_stop_beating();
  fst_broadcast();
  fst_see_viewers_off();
  fst_free_text(&fst_out);
}
