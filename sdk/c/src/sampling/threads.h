// Finds the game's threads as they come and go, looks at each, and keeps what it sees in the thread's lane.

enum {
  FST_LIST_THREADS_EVERY_MS = 500,
  // Most threads are named in their first moments, so a name is read at every look until the thread is this
  // old.
  FST_NAMING_MS = 20,
  // Stacks that were cut short are worth a warning once they are more than one in this many.
  FST_TOLERATED_CUT_STACKS = 20
};

typedef struct {
  fst_probe probe;
  // NULL for a thread that is not sampled.
  fst_lane *lane;
  fst_int found_at, named_at;
} fst_thread;

static struct {
  fst_int own_id, game_id, listed_at;
  fst_int captures, cut_captures;
  int count;
  fst_thread all[FST_MAX_SAMPLED_THREADS];
} fst_threads;

static fst_thread *fst_find_thread(fst_int id) {
  for (int i = 0; i < fst_threads.count; i++) {
    if (fst_threads.all[i].probe.thread == id) return &fst_threads.all[i];
  }
  return NULL;
}

static void fst_move_to_lane(fst_thread *thread, fst_lane *lane) {
  if (thread->lane) thread->lane->has_thread = false;
  if (lane) lane->has_thread = true;
  thread->lane = lane;
}

static void fst_name_thread(fst_thread *thread, fst_int now) {
  char name[FST_MAX_TEXT_LENGTH] = "", fitting[sizeof thread->lane->name];
  thread->named_at = now;
  fst_read_thread_name(&thread->probe, name, sizeof name);
  if (!name[0] && thread->lane) return;
  fst_copy(fitting, sizeof fitting, name[0] ? name : "thread");
  if (thread->lane && strcmp(thread->lane->name, fitting) == 0) return;
  // Two copies of this library in one game must not suspend each other's threads.
  bool is_ours = strcmp(name, FST_SERVER_THREAD_NAME) == 0;
  fst_move_to_lane(thread, is_ours ? NULL : fst_lane_for(fitting));
  if (!thread->lane && !is_ours) fst_warn(FST_TOO_MANY_SAMPLED_THREADS);
}

static void fst_note_thread(fst_int id) {
  if (id == fst_threads.own_id || fst_find_thread(id)) return;
  if (fst_threads.count == FST_MAX_SAMPLED_THREADS) {
    fst_warn(FST_TOO_MANY_SAMPLED_THREADS);
    return;
  }
  fst_thread *thread = &fst_threads.all[fst_threads.count];
  if (!fst_open_probe(&thread->probe, id, id == fst_threads.game_id)) return;
  fst_threads.count++;
  thread->lane = NULL;
  thread->found_at = fst_now();
  if (id == fst_threads.game_id) {
    fst_move_to_lane(thread, FST_GAME_LANE);
  } else {
    fst_name_thread(thread, thread->found_at);
  }
}

static void fst_forget_thread(fst_thread *thread) {
  if (!thread) return;
  fst_close_probe(&thread->probe);
  fst_move_to_lane(thread, NULL);
  *thread = fst_threads.all[--fst_threads.count];
  // Another thread may have taken its place, and left the number of threads as it was.
  fst_threads.listed_at = 0;
}

static void fst_forget_threads(void) {
  while (fst_threads.count > 0) fst_forget_thread(&fst_threads.all[fst_threads.count - 1]);
  memset(&fst_threads, 0, sizeof fst_threads);
}

// The game's thread is sampled in a way of its own, so both threads start afresh when the loop moves.
static void fst_follow_game(fst_int game_id) {
  if (game_id == fst_threads.game_id) return;
  fst_forget_thread(fst_find_thread(fst_threads.game_id));
  fst_forget_thread(fst_find_thread(game_id));
  if (fst_threads.count == FST_MAX_SAMPLED_THREADS)
    fst_forget_thread(&fst_threads.all[fst_threads.count - 1]);
  fst_threads.game_id = game_id;
  fst_note_thread(game_id);
}

static void fst_look_at_threads(void) {
  fst_int now = fst_now();
  if (!fst_threads.own_id) fst_threads.own_id = fst_own_thread_id();
  fst_follow_game(fst_load(&fst_run.game_thread));
  if (now - fst_threads.listed_at >= FST_LIST_THREADS_EVERY_MS * FST_MS || fst_has_thread_count_changed()) {
    fst_threads.listed_at = now;
    fst_list_threads();
  }
  for (int i = fst_threads.count - 1; i >= 0; i--) {
    fst_thread *thread = &fst_threads.all[i];
    bool is_name_due = now - thread->found_at < FST_NAMING_MS * FST_MS ||
                       now - thread->named_at >= FST_LIST_THREADS_EVERY_MS * FST_MS;
    if (is_name_due && thread->lane != FST_GAME_LANE) fst_name_thread(thread, now);
    if (thread->lane && !fst_look_at(&thread->probe, fst_now())) fst_forget_thread(thread);
  }
}

static void fst_keep_capture(const fst_capture *capture) {
  const fst_int look = FST_LOOK_EVERY_MS * FST_MS, when = fst_stream_time(capture->time);
  fst_thread *thread = fst_find_thread(capture->thread);
  fst_sample *sample = thread && thread->lane ? fst_insert_sample(thread->lane, when) : NULL;
  if (!sample) return;
  sample->is_waiting = capture->is_waiting;
  if (capture->is_waiting) {
    sample->from = when - fst_max(look, capture->weight);
    sample->until = when + look;
  } else {
    // A sample that stands for more than the usual interval was held back until the end of its time.
    sample->until = when + capture->interval / 2;
    sample->from = sample->until - capture->weight;
    thread->lane->interval = capture->interval;
  }
  fst_threads.captures++;
  fst_threads.cut_captures += !fst_unwind(capture, sample);
  if ((fst_threads.cut_captures - FST_TOLERATED_CUT_STACKS) * FST_TOLERATED_CUT_STACKS > fst_threads.captures)
    fst_warn(FST_CUT_STACKS);
}

// The thread is still in the wait that was last captured. Gives false if that sample is no longer kept.
static bool fst_extend_wait(fst_int id, fst_int now) {
  fst_sample *last = fst_last_sample(fst_find_thread(id)->lane);
  if (!last || !last->is_waiting) return false;
  last->until = fst_stream_time(now) + FST_LOOK_EVERY_MS * FST_MS;
  return true;
}
