// A track holds what one thread records in the frame under way, and the ring that takes its frames to our
// thread.

typedef enum {
  FST_FRAME,   // a: when, b: duration. `id` records of detail follow, in the order below.
  FST_ZONE,    // a: offset, b: duration
  FST_COUNTER, // a: the bits of its value
  FST_EXTRAS,  // a: work, b: GPU time, each -1 if not given. `id` zones were dropped.
  FST_DROPPED, // a: how many frames this track has ever dropped
  FST_PAUSE,
  FST_LATE_GPU // a: GPU time of the frame `id` frames ago
} fst_record_kind;

typedef struct {
  fst_record_kind kind;
  int id;
  fst_int a, b;
} fst_record;

// In place of the start of a frame.
enum { FST_NO_FRAME = 0, FST_PAUSED = -1 };

typedef struct {
  // The token of the thread that has this track, or 0, and how many of that thread's calls are using it.
  fst_int owner, calls_under_way;
  // The thread shares these with the server. `start` is that of the frame under way, by fst_now().
  fst_int written, start, dropped;
  // The rest is the thread's own.
  fst_int last_seen_read, dropped_written;
  // The start of the run in which the thread told our thread its id.
  fst_int announced_in;
  bool has_extras;
  fst_int work, gpu;
  int zones_dropped, zone_count, depth;
  // The handle of zones[0]. Handles are never used again, so one from an earlier frame matches nothing.
  frame_stats_zone first_zone;
  // Indexes into `zones`, outermost first.
  int open[FST_MAX_ZONES_PER_FRAME];
  struct {
    int id;
    fst_int start, end;
  } zones[FST_MAX_ZONES_PER_FRAME];
  fst_record ring[FST_RING_RECORDS];
  // The server writes it, so it is kept far from the fields that each frame uses.
  fst_int read;
} fst_track;

// The game's track is the first. The others are in the order of the ids of their threads' names.
static fst_track fst_tracks[1 + FST_MAX_THREADS];
static fst_names fst_thread_names;
#define FST_GAME (&fst_tracks[0])

static void fst_clear_frame(fst_track *track) {
  track->first_zone += track->zone_count;
  track->zone_count = track->zones_dropped = track->depth = 0;
  track->work = track->gpu = -1;
  track->has_extras = false;
}

static bool fst_has_room(fst_track *track, int records) {
  fst_int needed = fst_load(&track->written) + records - FST_RING_RECORDS;
  if (track->last_seen_read < needed) track->last_seen_read = fst_load(&track->read);
  return track->last_seen_read >= needed;
}

static fst_record *fst_record_at(fst_track *track, fst_int at) {
  return &track->ring[at & (FST_RING_RECORDS - 1)];
}

static void fst_put(fst_track *track, fst_int at, fst_record_kind kind, int id, fst_int a, fst_int b) {
  fst_record record = {kind, id, a, b};
  *fst_record_at(track, at) = record;
}

static void fst_write_event(fst_track *track, fst_record_kind kind, int id, fst_int a) {
  if (!fst_has_room(track, 1)) return;
  fst_int at = fst_load(&track->written);
  fst_put(track, at, kind, id, a, 0);
  fst_store(&track->written, at + 1);
}

// Writes the frame that ran from `start` to `end`, whole or not at all. Counters go with the game's frames.
static inline void fst_write_frame(fst_track *track, fst_int start, fst_int end) {
  int counters = track == FST_GAME ? (int)fst_load(&fst_counter_names.count) : 0;
  int details = track->zone_count + counters + track->has_extras;
  fst_int dropped = fst_load(&track->dropped);
  // The frame, a count of drops before it, and a pause after it.
  if (!fst_has_room(track, details + 3)) {
    fst_store(&track->dropped, dropped + 1);
    for (int id = 0; id < counters; id++) fst_take_counter(&fst_counters[id]);
    return;
  }
  fst_int at = fst_load(&track->written);
  if (dropped != track->dropped_written)
    fst_put(track, at++, FST_DROPPED, 0, track->dropped_written = dropped, 0);
  fst_put(track, at++, FST_FRAME, details, fst_stream_time(start), end - start);
  for (int i = 0; i < track->zone_count; i++) {
    fst_int from = fst_max(track->zones[i].start, start), to = fst_min(track->zones[i].end, end);
    fst_put(track, at++, FST_ZONE, track->zones[i].id, from - start, fst_max(to - from, 0));
  }
  for (int id = 0; id < counters; id++)
    fst_put(track, at++, FST_COUNTER, id, fst_take_counter(&fst_counters[id]), 0);
  if (track->has_extras) fst_put(track, at++, FST_EXTRAS, track->zones_dropped, track->work, track->gpu);
  fst_store(&track->written, at);
}
