// Samples while a viewer wants it, and sends the samples after the frames that they cover.

// A thread that stays in one wait is reported only this often.
enum { FST_IDLE_PROFILE_EVERY_MS = 4000 };

static struct {
  // Why there can be no samples, or NULL.
  const char *unavailable;
  bool is_on;
  // On the stream's clock. The frames from `run_from` to `until` have followed each other with no gap, and
  // those after `sent_until` wait for their profiles. `until` is 0 while there are no such frames.
  fst_int on_since, run_from, sent_until, until;
} fst_sampler;

static void fst_reset_sampler(void) {
  const char *off = "The game has not turned sampling on. Set `sampling` in its options for Frame Stats.";
  fst_sampler.unavailable = fst_load(&fst_run.sampling) ? fst_why_unsupported() : off;
}

// The latest sample of the game's thread, if it is no older than `when`.
static const fst_sample *fst_sample_since(fst_int when) {
  const fst_sample *last = fst_last_sample(FST_GAME_LANE);
  return last && last->until >= when ? last : NULL;
}

static void fst_send_lane(fst_lane *lane, bool is_end_of_run) {
  fst_profile profile = {lane, fst_count_samples_until(lane, lane->placed, fst_sampler.until),
                         fst_max(lane->told_until, fst_sampler.run_from), fst_sampler.until, FST_FIRST_FORM};
  if (profile.count == 0) return;
  const fst_sample *last = &lane->samples[profile.count - 1];
  bool is_still_waiting = lane != FST_GAME_LANE && last->is_waiting && last->until > profile.until;
  if (is_still_waiting && profile.count == 1 && !is_end_of_run &&
      profile.until - fst_max(profile.from, last->from) < FST_IDLE_PROFILE_EVERY_MS * FST_MS)
    return;
  if (lane != FST_GAME_LANE) profile.from = fst_max(profile.from, lane->samples[0].from);
  if (lane == FST_GAME_LANE && fst_has_reader_of(FST_FIRST_FORM)) {
    fst_add_profile(&fst_out_in_form[FST_FIRST_FORM], &profile);
  }
  profile.form = FST_SECOND_FORM;
  lane->told_until = fst_add_profile(&fst_out_in_form[FST_SECOND_FORM], &profile);
  fst_remove_samples(lane, 0, profile.count - is_still_waiting);
  lane->placed = 0;
  fst_broadcast();
}

static void fst_send_profiles(bool is_end_of_run) {
  if (!fst_sampler.until) return;
  for (int i = 0; i < FST_COUNT_OF(fst_lanes); i++) fst_send_lane(&fst_lanes[i], is_end_of_run);
  fst_sampler.sent_until = fst_sampler.until;
  if (is_end_of_run) fst_sampler.until = 0;
}

// For the samples of a gap between frames.
static void fst_drop_samples_before(fst_int when) {
  for (fst_lane *lane = fst_lanes; lane < fst_lanes + FST_COUNT_OF(fst_lanes); lane++) {
    int count = fst_count_samples_until(lane, 0, when);
    bool lasts = count > 0 && lane != FST_GAME_LANE && lane->samples[count - 1].is_waiting &&
                 lane->samples[count - 1].until > when;
    fst_remove_samples(lane, 0, count - lasts);
  }
}

// Keeps the stretch of a sample within the frame in which it was taken, where the frame is long enough.
static void fst_place_in_frame(fst_sample *sample, fst_int when, fst_int end) {
  fst_int length = fst_length_of(sample);
  if (!sample->is_waiting) {
    sample->from = fst_max(fst_min(sample->from, end - length), when);
    sample->until = sample->from + length;
  } else if (end - when > FST_LOOK_EVERY_MS * FST_MS) {
    sample->from = fst_max(sample->from, when);
    sample->until = fst_min(sample->until, end);
  }
}

// For each of the game's frames, once it has been sent.
static void fst_sample_frame(fst_int when, fst_int duration) {
  fst_int end = when + duration;
  if (!fst_sampler.is_on || when < fst_sampler.on_since) return;
  if (!fst_sampler.until) {
    fst_drop_samples_before(when);
    fst_sampler.run_from = fst_sampler.sent_until = when;
  }
  fst_sampler.until = end;
  fst_lane *lane = FST_GAME_LANE;
  int first = lane->placed;
  lane->placed = fst_count_samples_until(lane, first, end);
  for (int i = first; i < lane->placed; i++) fst_place_in_frame(&lane->samples[i], when, end);
  bool is_slow = duration > fst_load(&fst_run.budget);
  if (is_slow && lane->placed > first && fst_has_reader_of(FST_FIRST_FORM))
    fst_add_stacks(&fst_out_in_form[FST_FIRST_FORM], lane->samples + first, lane->placed - first,
                   when + duration / 2);
  if (end - fst_sampler.sent_until >= FST_SECOND || lane->placed > FST_MAX_KEPT_SAMPLES / 2)
    fst_send_profiles(false);
}

static void fst_want_samples(bool wanted) {
  wanted = wanted && !fst_sampler.unavailable && fst_load(&fst_run.game_thread);
  if (wanted == fst_sampler.is_on) return;
  fst_sampler.is_on = wanted;
  if (wanted) {
    fst_start_capturing();
    fst_sampler.on_since = fst_stream_time(fst_now());
  } else {
    fst_forget_threads();
    fst_stop_capturing();
    fst_send_profiles(true);
    fst_free_lanes();
  }
}

static void fst_collect_samples(void) {
  if (!fst_sampler.is_on) return;
  fst_sampler.unavailable = fst_collect_captures();
  if (fst_sampler.unavailable) {
    fst_want_samples(false);
  } else {
    fst_look_at_threads();
  }
}
