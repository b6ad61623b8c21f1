// Turns the records in the rings into lines.

// Text is handed on in pieces of about this length, so that a slow viewer can be skipped between them.
enum { FST_PIECE_LENGTH = 1 << 15 };

static struct {
  fst_int dropped_told[1 + FST_MAX_THREADS];
  // The middles of the game's last frames, for GPU times that come late. A gap empties it.
  fst_int middles[FST_MAX_GPU_FRAMES_AGO], frames_since_gap;
  // The end of the last frame that was sent.
  fst_int frames_until;
} fst_encoder;

static const char *fst_thread_name(const fst_track *track) {
  return fst_name_of(&fst_thread_names, track - fst_tracks - 1)->text;
}

static void fst_tell_marks_until(fst_int when) {
  for (fst_mark *mark; (mark = fst_first_mark()) != NULL && mark->when <= when; fst_drop_first_mark(mark)) {
    fst_print(&fst_out, "{'type':'mark','when':%lld,'label':%s}\n", mark->when, mark->label);
  }
}

static void fst_add_detail(fst_track *track, fst_int at, fst_int end) {
  const fst_record *record;
  fst_print(&fst_out, ",{");
  if (fst_record_at(track, at)->kind == FST_ZONE) {
    fst_print(&fst_out, "'zones':[");
    for (; at < end && (record = fst_record_at(track, at))->kind == FST_ZONE; at++) {
      fst_add_comma(&fst_out);
      fst_print(&fst_out, "[%s,%lld,%lld]", fst_name_of(&fst_zone_names, record->id)->text, record->a,
                record->b);
    }
    fst_print(&fst_out, "]");
  }
  if (at < end && fst_record_at(track, at)->kind == FST_COUNTER) {
    fst_add_comma(&fst_out);
    fst_print(&fst_out, "'counters':{");
    for (; at < end && (record = fst_record_at(track, at))->kind == FST_COUNTER; at++) {
      if (!fst_is_finite(fst_real_of(record->a))) continue;
      fst_add_comma(&fst_out);
      fst_print(&fst_out, "%s:%g", fst_name_of(&fst_counter_names, record->id)->text, fst_real_of(record->a));
    }
    fst_print(&fst_out, "}");
  }
  if (at < end) {
    static const char *const keys[] = {"work", "gpu", "zonesDropped"};
    record = fst_record_at(track, at);
    fst_int values[] = {record->a, record->b, record->id ? record->id : -1};
    for (int i = 0; i < FST_COUNT_OF(keys); i++) {
      if (values[i] < 0) continue;
      fst_add_comma(&fst_out);
      fst_print(&fst_out, "%s:%lld", keys[i], values[i]);
    }
  }
  fst_print(&fst_out, "}");
}

static void fst_add_frame(fst_track *track, fst_int at) {
  const fst_record *frame = fst_record_at(track, at);
  if (track != FST_GAME) fst_print(&fst_out, "{'type':'thread','name':%s,'frame':", fst_thread_name(track));
  fst_print(&fst_out, "[%lld,%lld", frame->a, frame->b);
  if (frame->id > 0) fst_add_detail(track, at + 1, at + 1 + frame->id);
  fst_print(&fst_out, track == FST_GAME ? "]\n" : "]}\n");
}

static void fst_note_gap(void) {
  fst_encoder.frames_since_gap = 0;
  fst_send_profiles(true);
}

static void fst_tell_game_frame(fst_int at) {
  fst_int when = fst_record_at(FST_GAME, at)->a, duration = fst_record_at(FST_GAME, at)->b;
  fst_tell_marks_until(when + duration);
  fst_standstill standstill = fst_standstill_in(when, duration);
  if (standstill.has_debuggers || standstill.duration > FST_GAP_AFTER_STOPPED_MS * FST_MS) {
    fst_note_gap();
    fst_print(&fst_out,
              standstill.has_debuggers ? "{'type':'pause','reason':'debugger'}\n" : "{'type':'pause'}\n");
    return;
  }
  fst_add_frame(FST_GAME, at);
  fst_out_frames++;
  fst_encoder.middles[fst_encoder.frames_since_gap++ % FST_MAX_GPU_FRAMES_AGO] = when + duration / 2;
  fst_encoder.frames_until = when + duration;
  if (standstill.duration > 0) fst_tell_stops_in(when, duration);
  fst_sample_frame(when, duration);
}

static void fst_tell_dropped(fst_track *track, fst_int ever_dropped) {
  fst_int *told = &fst_encoder.dropped_told[track - fst_tracks], frames = ever_dropped - *told;
  if (frames <= 0) return;
  *told = ever_dropped;
  if (track == FST_GAME) {
    fst_note_gap();
    fst_print(&fst_out, "{'type':'dropped','frames':%lld}\n", frames);
    fst_out_frames += frames;
  } else {
    fst_print(&fst_out, "{'type':'dropped','frames':%lld,'thread':%s}\n", frames, fst_thread_name(track));
  }
}

static void fst_tell_record(fst_track *track, fst_int at) {
  const fst_record *record = fst_record_at(track, at);
  if (record->kind == FST_FRAME && track == FST_GAME) {
    fst_tell_game_frame(at);
  } else if (record->kind == FST_FRAME) {
    fst_add_frame(track, at);
  } else if (record->kind == FST_DROPPED) {
    fst_tell_dropped(track, record->a);
  } else if (record->kind == FST_PAUSE) {
    fst_note_gap();
    fst_print(&fst_out, "{'type':'pause'}\n");
  } else if (record->kind == FST_LATE_GPU && record->id <= fst_encoder.frames_since_gap) {
    fst_int when = fst_encoder.middles[(fst_encoder.frames_since_gap - record->id) % FST_MAX_GPU_FRAMES_AGO];
    fst_print(&fst_out, "{'type':'gpu','when':%lld,'duration':%lld}\n", when, record->a);
  }
}

static void fst_skip_records(fst_track *track) {
  fst_encoder.dropped_told[track - fst_tracks] = fst_load(&track->dropped);
  fst_store(&track->read, fst_load(&track->written));
}

// Skips the records that no viewer is there to hear, or that came too late for an earlier run.
static void fst_skip_old_records(void) {
  for (int i = 0; i < FST_COUNT_OF(fst_tracks); i++) fst_skip_records(&fst_tracks[i]);
  for (fst_mark *mark; (mark = fst_first_mark()) != NULL;) fst_drop_first_mark(mark);
  fst_encoder.frames_since_gap = fst_encoder.frames_until = 0;
}

// Gives the number of records.
static fst_int fst_tell_records(fst_track *track) {
  fst_int first = fst_load(&track->read), written = fst_load(&track->written);
  for (fst_int at = first; at < written; at++) {
    fst_tell_record(track, at);
    if (fst_record_at(track, at)->kind == FST_FRAME) at += fst_record_at(track, at)->id;
    if (fst_out.length < FST_PIECE_LENGTH) continue;
    fst_store(&track->read, at + 1);
    fst_broadcast();
    fst_beat();
  }
  fst_store(&track->read, written);
  return written - first;
}
