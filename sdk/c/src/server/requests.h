// Reads what viewers send, and answers it.

static void fst_dismiss(fst_viewer *viewer, const char *reason) {
  if (viewer->greeted) fst_tell_error(viewer, NULL, reason);
  fst_flush_viewer(viewer);
  viewer->gone = true;
}

static bool fst_is_over_rate(fst_viewer *viewer, fst_int now) {
  if (now - viewer->second_began >= FST_SECOND) {
    viewer->second_began = now;
    viewer->lines_in_second = 0;
  }
  return ++viewer->lines_in_second > FST_MAX_VIEWER_LINES_PER_SECOND;
}

static void fst_answer_line(fst_viewer *viewer, fst_int now) {
  fst_request request;
  viewer->line[viewer->line_length] = 0;
  bool is_object = fst_read_request(viewer->line, viewer->line_length, &request);
  if (!viewer->greeted) {
    // A web page can make a browser POST to this port, but cannot choose the first line.
    viewer->greeted =
        is_object && fst_is_string(&request.type, "hello") && request.protocol.kind == FST_JSON_NUMBER;
    viewer->gone = !viewer->greeted;
  } else if (fst_is_over_rate(viewer, now)) {
    fst_dismiss(viewer, "More than 500 lines came in a second. The connection is closed.");
  } else if (!is_object) {
    fst_tell_error(viewer, NULL, "A line is not a JSON object.");
  } else if (fst_is_string(&request.type, "sample")) {
    viewer->wants_samples = request.on.kind == FST_JSON_BOOLEAN && request.on.value.number > 0;
    // A viewer that turns samples off still gets the last of them, in the form that it asked for.
    bool asks_for_second = request.form.kind == FST_JSON_NUMBER && request.form.value.number >= 2;
    if (viewer->wants_samples) viewer->form = asks_for_second ? FST_SECOND_FORM : FST_FIRST_FORM;
  } else if (fst_is_string(&request.type, "set") || fst_is_string(&request.type, "run")) {
    const char *refusal = fst_pass_command(&request);
    if (refusal)
      fst_tell_error(viewer, request.name.kind == FST_JSON_STRING ? request.name.value.text : NULL, refusal);
  }
}

static void fst_answer_bytes(fst_viewer *viewer, const char *bytes, size_t length, fst_int now) {
  for (size_t i = 0; i < length && !viewer->gone; i++) {
    if (bytes[i] == '\n') {
      fst_answer_line(viewer, now);
      viewer->line_length = 0;
    } else if (viewer->line_length < FST_MAX_VIEWER_LINE_LENGTH) {
      viewer->line[viewer->line_length++] = bytes[i];
    } else {
      fst_dismiss(viewer, "A line is longer than 8192 bytes. The connection is closed.");
    }
  }
}

// Reads once, so that a viewer that floods holds up no other.
static void fst_hear_viewer(fst_viewer *viewer) {
  static char bytes[1 << 16];
  if (viewer->silent || viewer->gone) return;
  fst_int length = recv(viewer->handle, bytes, sizeof bytes, 0);
  if (length > 0) fst_answer_bytes(viewer, bytes, (size_t)length, fst_now());
  // `nc` closes its half at once and goes on reading. A real viewer that does so has left.
  viewer->silent = length == 0;
  viewer->gone |= length == 0 ? viewer->greeted : length < 0 && !fst_would_block();
}
