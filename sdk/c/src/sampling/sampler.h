// Samples while a viewer wants it, and shares the samples out among frames.

// Set once the game's thread has described itself.
static fst_int fst_is_thread_offered;

static struct {
  // Why there can be no samples, or NULL.
  const char *unavailable;
  bool is_on;
  // On the stream's clock. The frames from `from` to `until` have ended, and wait to be sent as a profile.
  fst_int on_since, from, until;
  // In order of time. The first `settled` belong to those frames.
  int count, settled;
  fst_sample samples[FST_MAX_KEPT_SAMPLES];
} fst_sampler;

// Runs on the game's thread.
static void fst_offer_thread_to_sampler(void) {
  if (fst_load(&fst_is_thread_offered) || !fst_load(&fst_run.sampling) || fst_load(&FST_GAME->start) <= 0)
    return;
  fst_describe_thread();
  fst_store(&fst_is_thread_offered, 1);
}

static void fst_reset_sampler(void) {
  const char *off = "The game has not turned sampling on. Set `sampling` in its options for Frame Stats.";
  fst_sampler.unavailable = fst_load(&fst_run.sampling) ? fst_why_unsupported() : off;
}

static void fst_remove_samples(int first, int count) {
  fst_sample *at = fst_sampler.samples + first;
  fst_sampler.count -= count;
  if (count > 0) memmove(at, at + count, (size_t)(fst_sampler.count - first) * sizeof *at);
}

// In a frame that goes on and on, each two samples become one.
static void fst_halve_samples(void) {
  fst_sample *samples = fst_sampler.samples;
  int kept = fst_sampler.settled;
  for (int i = kept + 1; i < fst_sampler.count; i += 2) {
    fst_int length = samples[i - 1].length + samples[i].length;
    samples[kept] = samples[i];
    samples[kept].timed = false;
    samples[kept++].length = length;
  }
  fst_sampler.count = kept;
}

static void fst_keep_capture(const fst_capture *capture) {
  if (fst_sampler.count == FST_MAX_KEPT_SAMPLES) fst_halve_samples();
  fst_sample *sample = &fst_sampler.samples[fst_sampler.count++];
  sample->when = fst_stream_time(capture->time);
  sample->length = capture->length;
  sample->waiting = capture->waiting;
  sample->timed = capture->timed;
  fst_unwind(capture, sample);
}

static void fst_collect_samples(void) {
  if (fst_sampler.is_on) fst_capture_thread();
}

static const fst_sample *fst_sample_since(fst_int when) {
  const fst_sample *last = fst_sampler.count > 0 ? &fst_sampler.samples[fst_sampler.count - 1] : NULL;
  return last && last->when >= when ? last : NULL;
}

static void fst_send_profile(void) {
  if (fst_sampler.until > fst_sampler.from) {
    fst_tell_profile(fst_sampler.samples, fst_sampler.settled, fst_sampler.from, fst_sampler.until);
  }
  fst_remove_samples(0, fst_sampler.settled);
  fst_sampler.from = fst_sampler.until = fst_sampler.settled = 0;
}

// For each of the game's frames, once it has been sent.
static void fst_explain_frame(fst_int when, fst_int duration) {
  if (!fst_sampler.is_on || when < fst_sampler.on_since) return;
  fst_sample *samples = fst_sampler.samples + fst_sampler.settled;
  int early = 0, count = 0;
  while (fst_sampler.settled + early < fst_sampler.count && samples[early].when <= when) early++;
  fst_remove_samples(fst_sampler.settled, early);
  while (fst_sampler.settled + count < fst_sampler.count && samples[count].when <= when + duration) count++;
  if (!fst_may_be_hitch(duration)) {
    fst_learn_ordinary(samples, count, duration);
  } else {
    fst_tell_stacks(samples, count, when, duration);
  }
  fst_sampler.settled += count;
  if (!fst_sampler.until) fst_sampler.from = when;
  fst_sampler.until = when + duration;
  if (fst_sampler.until - fst_sampler.from >= FST_SECOND || fst_sampler.settled > FST_MAX_KEPT_SAMPLES / 2)
    fst_send_profile();
}

static void fst_want_samples(bool wanted) {
  wanted = wanted && !fst_sampler.unavailable && fst_load(&fst_is_thread_offered);
  if (wanted == fst_sampler.is_on) return;
  if (wanted) {
    fst_sampler.unavailable = fst_start_capturing();
    fst_sampler.on_since = fst_stream_time(fst_now());
  } else {
    fst_stop_capturing();
    fst_send_profile();
    fst_sampler.count = 0;
  }
  fst_sampler.is_on = wanted && !fst_sampler.unavailable;
}
