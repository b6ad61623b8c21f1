// A lane holds the samples that go by one thread's name until they are sent. It outlives its thread, and the
// next thread of that name continues it, so a game that starts a thread for every job has few lanes.

typedef struct {
  bool has_thread;
  // The name that the system gives, and a number from 1 that tells apart the lanes that have it.
  char name[FST_MAX_NAME_LENGTH - 4];
  fst_int number;
  // The time that its latest running sample stood for.
  fst_int interval;
  // Where its last profile ended, on the stream's clock.
  fst_int told_until;
  // In order of time. The first `placed` have been moved into their frames, which only the game's lane needs.
  int count, capacity, placed;
  fst_sample *samples;
} fst_lane;

// A thread that is renamed, or has just ended, leaves a lane behind, so there are more lanes than threads.
static fst_lane fst_lanes[2 * FST_MAX_SAMPLED_THREADS];
#define FST_GAME_LANE (&fst_lanes[0])

static bool fst_is_lane_used(const fst_lane *lane) {
  return lane->has_thread || lane->count > 0;
}

static fst_lane *fst_find_lane(const char *name, fst_int number) {
  for (fst_lane *lane = fst_lanes + 1; lane < fst_lanes + FST_COUNT_OF(fst_lanes); lane++) {
    if (fst_is_lane_used(lane) && lane->number == number && strcmp(lane->name, name) == 0) return lane;
  }
  return NULL;
}

// Gives the first lane of this name that has no thread, or a new lane, or NULL if there is no room for one.
static fst_lane *fst_lane_for(const char *name) {
  fst_int number = 1;
  for (fst_lane *lane; (lane = fst_find_lane(name, number)) != NULL; number++) {
    if (!lane->has_thread) return lane;
  }
  for (fst_lane *lane = fst_lanes + 1; lane < fst_lanes + FST_COUNT_OF(fst_lanes); lane++) {
    if (fst_is_lane_used(lane)) continue;
    fst_copy(lane->name, sizeof lane->name, name);
    lane->number = number;
    return lane;
  }
  return NULL;
}

static void fst_free_lanes(void) {
  for (int i = 0; i < FST_COUNT_OF(fst_lanes); i++) free(fst_lanes[i].samples);
  memset(fst_lanes, 0, sizeof fst_lanes);
}

static void fst_remove_samples(fst_lane *lane, int first, int count) {
  if (count == 0) return;
  lane->count -= count;
  memmove(lane->samples + first, lane->samples + first + count,
          (size_t)(lane->count - first) * sizeof(fst_sample));
}

// The number of samples that were taken by `when`, of which the first `known` are known to be.
static int fst_count_samples_until(const fst_lane *lane, int known, fst_int when) {
  while (known < lane->count && lane->samples[known].when <= when) known++;
  return known;
}

static fst_int fst_length_of(const fst_sample *sample) {
  return sample->until - sample->from;
}

// In a frame that goes on and on, each two running samples become one, and so do each two waits.
static void fst_halve_samples(fst_lane *lane) {
  fst_sample *unpaired[2] = {NULL, NULL};
  int kept = lane->placed;
  for (const fst_sample *sample = lane->samples + kept; sample < lane->samples + lane->count; sample++) {
    fst_sample *first = unpaired[sample->is_waiting];
    unpaired[sample->is_waiting] = first ? NULL : &lane->samples[kept];
    if (!first) {
      lane->samples[kept++] = *sample;
      continue;
    }
    fst_int when = first->when, from = first->from;
    fst_int until = sample->is_waiting ? sample->until : first->until + fst_length_of(sample);
    if (fst_length_of(sample) > fst_length_of(first)) *first = *sample;
    first->when = when;
    first->from = from;
    first->until = until;
  }
  lane->count = kept;
}

// Gives the place for a sample that was taken at `when`, or NULL if there is no memory for it.
static fst_sample *fst_insert_sample(fst_lane *lane, fst_int when) {
  if (lane->count == FST_MAX_KEPT_SAMPLES) fst_halve_samples(lane);
  if (lane->count == lane->capacity) {
    int capacity = (int)fst_min(fst_max(2 * lane->capacity, 4), FST_MAX_KEPT_SAMPLES);
    fst_sample *samples = (fst_sample *)realloc(lane->samples, (size_t)capacity * sizeof *samples);
    if (samples) lane->samples = samples, lane->capacity = capacity;
    if (lane->count == lane->capacity) return NULL;
  }
  int at = lane->count++;
  for (; at > lane->placed && lane->samples[at - 1].when > when; at--)
    lane->samples[at] = lane->samples[at - 1];
  lane->samples[at].when = when;
  return &lane->samples[at];
}

static fst_sample *fst_last_sample(const fst_lane *lane) {
  return lane->count > 0 ? &lane->samples[lane->count - 1] : NULL;
}
