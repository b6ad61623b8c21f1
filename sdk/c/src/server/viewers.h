// The connections of viewers. One that falls behind loses frames alone, and is told how many.

// The forms in which a viewer may read samples. The second adds waits and threads, and needs no `stacks`.
typedef enum { FST_FIRST_FORM, FST_SECOND_FORM } fst_form;

typedef struct {
  fst_socket handle;
  bool greeted, wants_samples;
  fst_form form;
  // It has closed its half, as `nc` does, and may still be reading.
  bool silent;
  bool behind, gone;
  fst_int dropped_frames;
  // What the socket has not taken yet. It always ends with a whole line.
  fst_text backlog;
  fst_int second_began, lines_in_second;
  size_t line_length;
  char line[FST_MAX_VIEWER_LINE_LENGTH + 1];
} fst_viewer;

static fst_viewer *fst_viewers[FST_MAX_VIEWERS];
static int fst_viewer_count;

// Whole lines for every viewer, and how many of the game's frames they account for.
static fst_text fst_out;
static fst_int fst_out_frames;

// Whole lines that follow those, for the viewers that read each form.
static fst_text fst_out_in_form[2];

static bool fst_has_reader_of(fst_form form) {
  for (int i = 0; i < fst_viewer_count; i++) {
    if (fst_viewers[i]->form == form) return true;
  }
  return false;
}

static void fst_flush_viewer(fst_viewer *viewer) {
  fst_text *backlog = &viewer->backlog;
  viewer->gone |= backlog->broken;
  if (viewer->gone || backlog->length == 0) return;
  fst_int sent = send(viewer->handle, backlog->data, (fst_io_length)backlog->length, FST_SEND_FLAGS);
  if (sent < 0) {
    viewer->gone = !fst_would_block();
    return;
  }
  backlog->length -= (size_t)sent;
  memmove(backlog->data, backlog->data + sent, backlog->length);
}

static bool fst_keeps_up(fst_viewer *viewer) {
  viewer->behind |= viewer->backlog.length > FST_MAX_BACKLOG_LENGTH;
  return !viewer->behind;
}

static void fst_broadcast(void) {
  for (int i = 0; i < fst_viewer_count; i++) {
    fst_viewer *viewer = fst_viewers[i];
    if (fst_keeps_up(viewer)) {
      fst_add_text(&viewer->backlog, &fst_out);
      fst_add_text(&viewer->backlog, &fst_out_in_form[viewer->form]);
    } else {
      viewer->dropped_frames += fst_out_frames;
    }
    fst_flush_viewer(viewer);
  }
  fst_out.length = 0;
  fst_out.broken = false;
  fst_out_frames = 0;
  fst_free_text(&fst_out_in_form[FST_FIRST_FORM]);
  fst_free_text(&fst_out_in_form[FST_SECOND_FORM]);
}

static void fst_remove_gone_viewers(void) {
  for (int i = fst_viewer_count - 1; i >= 0; i--) {
    fst_viewer *viewer = fst_viewers[i];
    if (!viewer->gone) continue;
    fst_end_output(viewer->handle);
    fst_close_socket(viewer->handle);
    fst_free_text(&viewer->backlog);
    free(viewer);
    fst_viewers[i] = fst_viewers[--fst_viewer_count];
  }
}

// Gives NULL, and closes the socket, if there is no room.
static fst_viewer *fst_add_viewer(fst_socket handle) {
  // A silent peer that has left is noticed only by writing to it, and a paused game writes nothing.
  for (int i = 0; i < fst_viewer_count && fst_viewer_count == FST_MAX_VIEWERS; i++) {
    fst_viewers[i]->gone |= fst_viewers[i]->silent;
    fst_remove_gone_viewers();
  }
  fst_viewer *viewer =
      fst_viewer_count < FST_MAX_VIEWERS ? (fst_viewer *)calloc(1, sizeof(fst_viewer)) : NULL;
  if (!viewer) {
    fst_close_socket(handle);
    return NULL;
  }
  fst_tame_socket(handle);
  fst_turn_on(handle, IPPROTO_TCP, TCP_NODELAY);
  viewer->handle = handle;
  return fst_viewers[fst_viewer_count++] = viewer;
}

// `name` may be NULL.
static void fst_tell_error(fst_viewer *viewer, const char *name, const char *message) {
  if (!fst_keeps_up(viewer)) return;
  fst_print(&viewer->backlog, "{'type':'error',");
  if (name) fst_print(&viewer->backlog, "'name':%s,", name);
  fst_print(&viewer->backlog, "'message':%s}\n", message);
}
