// Says which of a hitch's samples made it late. A hitch holds a usual frame's work too, which may outweigh
// its cause. So a usual frame's worth of time is taken off, from the places where ordinary frames are seen
// most.

enum { FST_PLACES = 1 << 12, FST_FORGET_AFTER_SECONDS = 10 };

// The time that recent ordinary frames spent in each place. Place 0 is time with no sample.
static struct { fst_int total, times[FST_PLACES]; } fst_ordinary;

// The samples of one frame that have the same calls.
typedef struct {
  // NULL for the time with no sample: the thread was ready to run, or waited unseen.
  const fst_sample *sample;
  fst_int duration, samples;
  size_t place;
  double familiarity;
} fst_stack;

// A stretch of code about as long as a hot loop, and its caller.
static size_t fst_place_of(const fst_sample *sample) {
  if (sample->depth == 0) return 0;
  uint64_t caller = sample->depth > 1 ? sample->calls[1] : 0;
  return 1 + fst_hash(fst_hash(sample->calls[0] >> 8) + caller) % (FST_PLACES - 1);
}

static fst_int fst_time_within(const fst_sample *sample, fst_int frame_when) {
  return fst_min(sample->length, sample->when - frame_when);
}

static void fst_learn_ordinary(const fst_sample *samples, int count, fst_int duration) {
  fst_ordinary.total += duration;
  // One sample may stand for time in the frames before this one, so this is right only in the sum.
  fst_ordinary.times[0] += duration;
  for (int i = 0; i < count; i++) {
    fst_ordinary.times[fst_place_of(&samples[i])] += samples[i].length;
    fst_ordinary.times[0] -= samples[i].length;
  }
  if (fst_ordinary.total < FST_FORGET_AFTER_SECONDS * FST_SECOND) return;
  fst_ordinary.total /= 2;
  for (int i = 0; i < FST_PLACES; i++) fst_ordinary.times[i] /= 2;
}

static bool fst_same_calls(const fst_sample *a, const fst_sample *b) {
  return a->depth == b->depth && memcmp(a->calls, b->calls, (size_t)a->depth * sizeof(fst_call)) == 0;
}

// Gives the number of stacks.
static int fst_group_samples(const fst_sample *samples, int count, fst_int when, fst_int duration,
                             fst_stack *stacks) {
  int groups = 0;
  fst_int unsampled = duration;
  for (int i = 0; i < count; i++) {
    int at = 0;
    while (at < groups && !fst_same_calls(stacks[at].sample, &samples[i])) at++;
    fst_stack first = {&samples[i], 0, 0, fst_place_of(&samples[i]), 0};
    if (at == groups) stacks[groups++] = first;
    stacks[at].duration += fst_time_within(&samples[i], when);
    stacks[at].samples++;
    unsampled -= fst_time_within(&samples[i], when);
  }
  // Up to one period at the frame's end belongs to a sample that was yet to come.
  const fst_int period = FST_SAMPLE_EVERY_MS * FST_MS;
  fst_stack rest = {NULL, unsampled - period, unsampled / period - 1, 0, 0};
  if (rest.samples > 0) stacks[groups++] = rest;
  return groups;
}

static int fst_compare_familiarity(const void *a, const void *b) {
  double first = ((const fst_stack *)a)->familiarity, second = ((const fst_stack *)b)->familiarity;
  return (first < second) - (first > second);
}

static void fst_take_off_usual(fst_stack *stacks, int count) {
  static fst_int times[FST_PLACES];
  for (int i = 0; i < count; i++) times[stacks[i].place] = 1;
  for (int i = 0; i < count; i++) times[stacks[i].place] += stacks[i].duration;
  for (int i = 0; i < count; i++) {
    stacks[i].familiarity = (double)fst_ordinary.times[stacks[i].place] / (double)times[stacks[i].place];
  }
  qsort(stacks, (size_t)count, sizeof *stacks, fst_compare_familiarity);
  fst_int usual = fst_usual_duration();
  for (int i = 0; i < count && stacks[i].familiarity > 0; i++) {
    fst_int taken = fst_min(stacks[i].duration, usual);
    stacks[i].duration -= taken;
    usual -= taken;
  }
}

// Keeping the longest would favour a cause with few addresses. This picks evenly through the time instead.
static void fst_thin_stacks(fst_stack *stacks, int count) {
  fst_int total = 0, kept = 0;
  for (int i = 0; i < count; i++) total += stacks[i].duration, kept += stacks[i].duration > 0;
  if (kept <= FST_MAX_STACKS_PER_FRAME) return;
  fst_int share = total / FST_MAX_STACKS_PER_FRAME + 1, passed = share / 2;
  for (int i = 0; i < count; i++) {
    fst_int picks = (passed + stacks[i].duration) / share - passed / share;
    passed += stacks[i].duration;
    stacks[i].duration = picks * share;
  }
}

static void fst_tell_stacks(const fst_sample *samples, int count, fst_int when, fst_int duration) {
  static fst_stack stacks[FST_MAX_KEPT_SAMPLES + 1];
  count = fst_group_samples(samples, count, when, duration, stacks);
  fst_take_off_usual(stacks, count);
  fst_thin_stacks(stacks, count);
  fst_print(&fst_out, "{'type':'stacks','when':%lld,'stacks':[", when + duration / 2);
  for (const fst_stack *stack = stacks; stack < stacks + count; stack++) {
    if (stack->duration <= 0) continue;
    fst_add_comma(&fst_out);
    fst_print(&fst_out, "{'duration':%lld,'samples':%lld", stack->duration, stack->samples);
    // A long system call holds the signal back until it returns.
    bool was_held = stack->duration / stack->samples > 3 * FST_SAMPLE_EVERY_MS * FST_MS;
    if (stack->sample && stack->sample->timed && was_held) fst_print(&fst_out, ",'kind':'blocked'");
    if (stack->sample) {
      fst_add_calls(&fst_out, stack->sample);
    } else {
      fst_print(&fst_out, ",'calls':[]");
    }
    fst_print(&fst_out, "}");
  }
  fst_print(&fst_out, "]}\n");
}
