// Watches one thread on Linux. While it runs, a perf event or a timer samples it. While it waits it is left
// alone, and /proc tells where it is. A thread that has not run since the last look costs one read of its
// clock.

// A thread that has run this long with no signal is taken to block it.
enum { FST_BLOCKED_AFTER_MS = 50 };

typedef struct {
  fst_int thread;
  bool is_game;
  int system_call_file;
  // At the last look: the thread's CPU time, and whether its wait was captured.
  fst_int cpu_time;
  bool was_waiting;
  // A thread gets one of these when it is first seen to run.
  fst_event event;
  fst_timer *timer;
  // For a thread that has neither: its CPU time when it was last refused, and whether that was for good.
  fst_int refused_at_cpu_time;
  bool is_refused_for_good;
} fst_probe;

static struct {
  // Why sampling has to stop, or NULL.
  const char *failure;
  fst_int listed_links;
} fst_linux;

static const char *fst_why_unsupported(void) {
  return NULL;
}

static void fst_start_capturing(void) {
  int word = 0, copy;
  fst_linux.failure = fst_peek((uintptr_t)&word, &copy, sizeof copy)
                          ? NULL
                          : "The system does not let the game read its own stacks with process_vm_readv().";
}

// Every probe has been closed.
static void fst_stop_capturing(void) {
  fst_remove_handler();
}

// Gives the reason that sampling has to stop, or NULL.
static const char *fst_collect_captures(void) {
  if (!fst_signals.has_handler) return fst_linux.failure;
  fst_collect_timer_samples();
  return fst_is_handler_ours()
             ? fst_linux.failure
             : "Sampling stopped, since the game took over SIGURG or reset it. " FST_EVENTS_ADVICE;
}

// The folder has a link for each thread.
static fst_int fst_count_thread_links(void) {
  struct stat folder;
  return stat("/proc/self/task", &folder) == 0 ? (fst_int)folder.st_nlink : 0;
}

static bool fst_has_thread_count_changed(void) {
  return fst_count_thread_links() != fst_linux.listed_links;
}

static void fst_list_threads(void) {
  fst_linux.listed_links = fst_count_thread_links();
  DIR *folder = opendir("/proc/self/task");
  if (!folder) return;
  for (struct dirent *entry; (entry = readdir(folder)) != NULL;) {
    if (entry->d_name[0] != '.') fst_note_thread(atoi(entry->d_name));
  }
  closedir(folder);
}

static void fst_read_thread_name(const fst_probe *probe, char *name, size_t size) {
  fst_read_thread_file(probe->thread, "comm", name, size);
  name[strcspn(name, "\n")] = 0;
}

// Whether a set of signals in the thread's `status` file, such as "SigBlk:", has ours.
static bool fst_has_signal_in(const fst_probe *probe, const char *set) {
  char status[4096];
  fst_read_thread_file(probe->thread, "status", status, sizeof status);
  const char *field = strstr(status, set);
  return field && strtoull(field + strlen(set), NULL, 16) >> (SIGURG - 1) & 1;
}

// A thread inside sigwait() shows the signals that it waits for as unblocked.
static bool fst_blocks_signal(const fst_probe *probe) {
  char state[16];
  fst_read_text(probe->system_call_file, state, sizeof state);
  return atoi(state) == SYS_rt_sigtimedwait || fst_has_signal_in(probe, "SigBlk:");
}

static void fst_give_up_on_thread(const fst_probe *probe) {
  if (probe->is_game) {
    fst_linux.failure = "The game's thread blocks SIGURG, which sampling needs. " FST_EVENTS_ADVICE;
  } else {
    fst_warn(FST_THREAD_BLOCKS_SIGNAL);
  }
}

// A thread blocks every signal for a moment as it starts, so one that is refused is tried again.
static void fst_arm_probe(fst_probe *probe) {
  bool was_refused = probe->refused_at_cpu_time > 0;
  if (probe->is_refused_for_good ||
      (was_refused && probe->cpu_time - probe->refused_at_cpu_time < FST_BLOCKED_AFTER_MS * FST_MS))
    return;
  probe->refused_at_cpu_time = probe->cpu_time;
  if (fst_open_event(&probe->event, probe->thread, probe->is_game)) return;
  // A thread that is ending can have no event, which is no reason to take the signal.
  if (errno == ESRCH) return;
  const char *refusal = fst_install_handler();
  if (refusal && probe->is_game) {
    fst_linux.failure = refusal;
  } else if (refusal || fst_blocks_signal(probe)) {
    if (was_refused) fst_give_up_on_thread(probe);
  } else if ((probe->timer = fst_open_timer(probe->thread)) == NULL && probe->is_game && was_refused) {
    fst_linux.failure = "The system allows the game no CPU timer.";
  }
}

static void fst_disarm_probe(fst_probe *probe) {
  fst_close_event(&probe->event);
  if (probe->timer) fst_close_timer(probe->timer);
  probe->timer = NULL;
}

// A timer falls silent when its thread blocks the signal, and also during a long system call.
static void fst_check_timer(fst_probe *probe) {
  fst_int silence = probe->cpu_time - fst_load(&probe->timer->cpu_time_at_signal);
  probe->is_refused_for_good = fst_load(&probe->timer->has_cut_wait) != 0;
  // Our handler blocks the signal too, but it has none pending.
  bool is_held_back = silence >= FST_BLOCKED_AFTER_MS * FST_MS && fst_has_signal_in(probe, "SigPnd:") &&
                      fst_has_signal_in(probe, "SigBlk:");
  if (!probe->is_refused_for_good && !is_held_back) return;
  fst_disarm_probe(probe);
  probe->refused_at_cpu_time = probe->cpu_time;
  fst_give_up_on_thread(probe);
}

static bool fst_open_probe(fst_probe *probe, fst_int thread, bool is_game) {
  memset(probe, 0, sizeof *probe);
  probe->thread = thread;
  probe->is_game = is_game;
  probe->cpu_time = fst_read_clock(fst_cpu_clock_of(thread));
  if (!probe->cpu_time) return false;
  probe->system_call_file = fst_open_thread_file(thread, "syscall");
  if (is_game) fst_arm_probe(probe);
  return true;
}

static void fst_close_probe(fst_probe *probe) {
  fst_disarm_probe(probe);
  if (probe->system_call_file >= 0) close(probe->system_call_file);
}

// `state` is the text of the thread's `syscall` file, which ends with the stack pointer and the address.
static bool fst_capture_wait(const fst_probe *probe, const char *state) {
  static fst_capture capture;
  const char *space = strrchr(state, ' ');
  if (!space) return false;
  capture.pc = strtoull(space, NULL, 16);
  do space--;
  while (space > state && *space != ' ');
  capture.sp = strtoull(space, NULL, 16);
  capture.thread = probe->thread;
  capture.time = fst_now();
  capture.is_waiting = true;
  fst_copy_stack(&capture);
  // The copy is good only if the thread has not run meanwhile.
  if (fst_read_clock(fst_cpu_clock_of(probe->thread)) != probe->cpu_time) return false;
  fst_keep_capture(&capture);
  return true;
}

// Gives false if the thread has ended.
static bool fst_look_at(fst_probe *probe, fst_int now) {
  fst_int cpu_time = fst_read_clock(fst_cpu_clock_of(probe->thread));
  bool has_run = cpu_time != probe->cpu_time, is_same_wait = !has_run && probe->was_waiting;
  probe->cpu_time = cpu_time;
  if (has_run && probe->event.page) fst_collect_event_samples(&probe->event, probe->thread);
  if (!cpu_time) return false;
  if (has_run && probe->timer) fst_check_timer(probe);
  if (has_run && !probe->timer && !probe->event.page) fst_arm_probe(probe);
  // The game's thread may have been woken and be waiting for a core, which is no wait of its own choice.
  if (is_same_wait && !probe->is_game && fst_extend_wait(probe->thread, now)) return true;
  char state[256];
  fst_read_text(probe->system_call_file, state, sizeof state);
  bool is_waiting = state[0] && state[0] != 'r';
  probe->was_waiting =
      is_waiting && ((is_same_wait && fst_extend_wait(probe->thread, now)) || fst_capture_wait(probe, state));
  return true;
}
