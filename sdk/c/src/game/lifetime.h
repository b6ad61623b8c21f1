enum { FST_FIRST_PORT = 6327, FST_LAST_PORT = 6330, FST_HIGHEST_PORT = 65535 };

static void fst_end_run(bool is_exiting) {
  if (!fst_load(&fst_run.since)) return;
  fst_store(&fst_run.is_exiting, is_exiting);
  if (!fst_exchange(&fst_run.since, 0)) return;
  fst_join_server(is_exiting);
  fst_server.port = 0;
  // Windows does not allow this while a DLL is being unloaded.
  if (!is_exiting) fst_close_sockets();
}

// The C library also calls this when the shared library that holds it is unloaded, and then forgets it.
static void fst_at_exit(void) {
  fst_end_run(true);
  fst_restore_own_thread();
  fst_close_system();
}

// Sets up what lasts as long as this code is loaded. A thread may name itself while another starts the
// server.
static bool fst_prepare(void) {
  enum { UNTRIED, TRYING, READY, FAILED };
  static fst_int state;
  if (fst_replace(&state, UNTRIED, TRYING)) {
    fst_int result = fst_open_system() && atexit(fst_at_exit) == 0 ? READY : FAILED;
    fst_store(&state, result);
  }
  while (fst_load(&state) == TRYING) continue;
  return fst_load(&state) == READY;
}

bool frame_stats_thread(const char *name) {
  if (!fst_prepare()) return false;
  fst_caller *caller = fst_claim_caller();
  if (caller && caller->track) return false;
  char base[FST_MAX_NAME_LENGTH - 1], numbered[FST_MAX_NAME_LENGTH + 1];
  fst_copy(base, sizeof base, name);
  // A restarted thread gets its old track. The threads of a pool become "worker", "worker 2" and so on.
  for (int number = 1; caller && number <= FST_MAX_THREADS; number++) {
    int length = snprintf(numbered, sizeof numbered, "%s %c", base, '0' + number);
    int id =
        fst_id_of(&fst_thread_names, FST_MAX_THREADS, numbered, (size_t)(number > 1 ? length : length - 2));
    if (id >= 0 && fst_take_track(caller, &fst_tracks[1 + id], 0)) return true;
  }
  fst_warn(FST_TOO_MANY_THREADS);
  return false;
}

static int fst_open_port(int wanted) {
  int port = 0;
  if (wanted == 0) {
    for (int next = FST_FIRST_PORT; !port && next <= FST_LAST_PORT; next++)
      port = fst_listen(next, &fst_server.listener);
    if (!port)
      fputs("frame-stats: Ports 6327 to 6330 are in use. Close the other program, or set the port.\n",
            stderr);
  } else if (wanted < FRAME_STATS_ANY_PORT || wanted > FST_HIGHEST_PORT) {
    fprintf(stderr, "frame-stats: There is no port %d.\n", wanted);
  } else {
    port = fst_listen(wanted == FRAME_STATS_ANY_PORT ? 0 : wanted, &fst_server.listener);
    if (!port && wanted == FRAME_STATS_ANY_PORT) {
      fputs("frame-stats: The system gives no port on 127.0.0.1.\n", stderr);
    } else if (!port) {
      fprintf(stderr, "frame-stats: Port %d is in use. Close the other program, or set another.\n", wanted);
    }
  }
  return port;
}

static void fst_describe_game(const frame_stats_options *options) {
  char program[FST_MAX_TEXT_LENGTH + 1];
  fst_program_path(program, sizeof program);
  const char *name = options->name && options->name[0] ? options->name : fst_base_name(program);
  fst_copy(fst_server.name, sizeof fst_server.name, name);
  fst_copy(fst_server.root, sizeof fst_server.root, options->root);
  if (!fst_server.root[0]) fst_working_folder(fst_server.root, sizeof fst_server.root);
  fst_server.target_fps =
      fst_is_finite(options->target_fps) && options->target_fps >= 0.001 ? options->target_fps : 0;
  fst_server.started_at_ms = fst_max(fst_epoch_ms(), fst_server.started_at_ms + 1);
  int recorder_port = fst_variable_as_number("FRAME_STATS_RECORDER_PORT");
  fst_server.recorder_port = recorder_port > 0 && recorder_port <= FST_HIGHEST_PORT ? recorder_port : 0;
}

int frame_stats_start(const frame_stats_options *options) {
  static frame_stats_options defaults;
  static bool is_ring_touched;
  if (fst_load(&fst_run.since) || !fst_prepare() || !fst_open_sockets()) return fst_server.port;
  if (!options) options = &defaults;
  fst_describe_game(options);
  fst_server.port = fst_open_port(options->port);
  if (!fst_server.port && !fst_server.recorder_port) {
    fst_close_sockets();
    return 0;
  }
  // The system then provides the memory now, rather than a page at a time during frames.
  if (!is_ring_touched) memset(FST_GAME->ring, 0, sizeof FST_GAME->ring);
  is_ring_touched = true;
  fst_skip_old_records();
  fst_int now = fst_now();
  fst_store(&fst_run.skew, -now);
  fst_store(&fst_run.sampling, options->sampling != 0);
  fst_store(&fst_run.budget, (fst_int)(1e9 / (fst_server.target_fps > 0 ? fst_server.target_fps : 60)));
  fst_store(&fst_run.game_thread, 0);
  fst_store(&fst_run.since, now);
  fst_call_game();
  if (!fst_spawn_server()) {
    fputs("frame-stats: Cannot start a thread.\n", stderr);
    fst_store(&fst_run.since, 0);
    fst_stop_listening();
    fst_close_sockets();
    fst_server.port = 0;
  }
  return fst_server.port;
}

void frame_stats_stop(void) {
  fst_end_run(false);
  fst_restore_own_thread();
}
