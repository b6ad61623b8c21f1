// A thread keeps the zones of the frame under way in its track, and they go into the ring with that frame.

// Gives the zone's index in the frame, or -1 if it is not recorded.
static int fst_open_zone(fst_track *track, int id) {
  if (track->zone_count == FST_MAX_ZONES_PER_FRAME) {
    track->zones_dropped += track->zones_dropped < INT_MAX;
    track->has_extras = true;
    return -1;
  }
  int index = track->open[track->depth++] = track->zone_count++;
  track->zones[index].id = id;
  track->zones[index].end = LLONG_MAX;
  track->zones[index].start = fst_now();
  return index;
}

frame_stats_zone frame_stats_zone_begin(const char *name, size_t name_length, const char *file,
                                        size_t file_length, int line) {
  fst_track *track = fst_enter_live_track();
  if (!track) {
    // A thread that bids for the game's track may be about to get it.
    const fst_caller *caller = fst_own_caller();
    bool is_stray = fst_load(&fst_run.since) && fst_load(&FST_GAME->owner) && !(caller && caller->bid_at);
    if (is_stray) fst_warn(FST_UNNAMED_THREAD);
    return 0;
  }
  int id = fst_id_of(&fst_zone_names, FST_MAX_ZONE_NAMES, name, name_length), index = -1;
  if (id < 0) {
    fst_warn(FST_TOO_MANY_NAMES);
  } else {
    fst_place_zone(id, file, file_length, line);
    index = fst_open_zone(track, id);
  }
  frame_stats_zone zone = index < 0 ? 0 : track->first_zone + index;
  fst_leave_track(track);
  return zone;
}

static void fst_close_zone(fst_track *track, frame_stats_zone zone) {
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

void frame_stats_zone_end(frame_stats_zone zone) {
  fst_track *track = fst_enter_track(fst_own_caller());
  if (!track) return;
  fst_close_zone(track, zone);
  fst_leave_track(track);
}
