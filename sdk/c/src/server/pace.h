// What the game's recent frames say of its next one.

static struct {
  fst_int budget, usual, seen, sorted_at;
  fst_int recent[FST_HITCH_WINDOW_FRAMES];
} fst_pace;

static void fst_reset_pace(double target_fps) {
  memset(&fst_pace, 0, sizeof fst_pace);
  fst_pace.usual = fst_pace.budget = (fst_int)(1e9 / (target_fps > 0 ? target_fps : 60));
}

static void fst_learn_pace(fst_int duration) {
  fst_pace.recent[fst_pace.seen++ % FST_HITCH_WINDOW_FRAMES] = duration;
}

static int fst_compare_ints(const void *a, const void *b) {
  fst_int first = *(const fst_int *)a, second = *(const fst_int *)b;
  return (first > second) - (first < second);
}

// The median of recent frames.
static fst_int fst_usual_duration(void) {
  const fst_int resort_every_frames = 16;
  if (fst_pace.seen - fst_pace.sorted_at > fst_min(resort_every_frames, fst_pace.sorted_at)) {
    fst_int sorted[FST_HITCH_WINDOW_FRAMES];
    size_t count = (size_t)fst_min(fst_pace.seen, FST_HITCH_WINDOW_FRAMES);
    memcpy(sorted, fst_pace.recent, sizeof sorted);
    qsort(sorted, count, sizeof sorted[0], fst_compare_ints);
    fst_pace.usual = sorted[(count - 1) / 2];
    fst_pace.sorted_at = fst_pace.seen;
  }
  return fst_pace.usual;
}

// A little wider than the viewer's rule for a hitch, since a viewer may have a budget of its own.
static bool fst_may_be_hitch(fst_int duration) {
  return duration > fst_pace.budget / 2 && (double)duration > 1.4 * (double)fst_usual_duration();
}
