// A queue from any thread to ours.

typedef struct {
  fst_int ready, when;
  char label[FST_MAX_NAME_LENGTH + 1];
} fst_mark;

static struct {
  fst_int taken, read;
  fst_mark slots[FST_MAX_WAITING_MARKS];
} fst_marks;

void frame_stats_mark(const char *label) {
  if (!fst_load(&fst_run.since)) return;
  fst_int turn;
  do {
    turn = fst_load(&fst_marks.taken);
    if (turn - fst_load(&fst_marks.read) >= FST_MAX_WAITING_MARKS) {
      fst_warn(FST_TOO_MANY_MARKS);
      return;
    }
  } while (!fst_replace(&fst_marks.taken, turn, turn + 1));
  fst_mark *mark = &fst_marks.slots[turn % FST_MAX_WAITING_MARKS];
  mark->when = fst_stream_time(fst_now());
  fst_copy(mark->label, sizeof mark->label, label);
  fst_store(&mark->ready, 1);
}

static fst_mark *fst_first_mark(void) {
  fst_mark *mark = &fst_marks.slots[fst_load(&fst_marks.read) % FST_MAX_WAITING_MARKS];
  return fst_load(&mark->ready) ? mark : NULL;
}

static void fst_drop_first_mark(fst_mark *mark) {
  fst_store(&mark->ready, 0);
  fst_store(&fst_marks.read, fst_load(&fst_marks.read) + 1);
}
