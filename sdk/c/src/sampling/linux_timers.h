// The way to sample a running thread that needs no permission: a timer on the thread's own CPU clock. Linux
// raises that timer's signal only on the way back to the game's code, so it cuts no sleep short.
//
// The signal is SIGURG, which is ignored by default and which gdb passes on. A timer fires once, and only our
// handler sets it again. So a game that handles or blocks the signal in mid-run gets at most one for each
// thread.

enum { FST_WAITING_CAPTURES = 64, FST_HANDLER_PATIENCE_MS = 1000 };

// The handler shares all of these with our thread.
typedef struct {
  // `thread` keeps its value after the timer is deleted, until the slot is used again.
  fst_int is_used, thread, id;
  fst_int is_in_handler, signals, cpu_time_at_signal;
  // Set if the signal cut a wait short, by which the handler learns that the thread blocks it at other times.
  fst_int has_cut_wait;
} fst_timer;

enum { FST_SLOT_FREE, FST_SLOT_WRITING, FST_SLOT_READY };

static struct {
  bool has_handler;
  // The kernel checks these timers once a tick, so a signal stands for a tick. Where ticks are short, only
  // every `stride`th signal takes a sample.
  fst_int tick, stride;
  fst_timer timers[FST_MAX_SAMPLED_THREADS];
  fst_int states[FST_WAITING_CAPTURES];
  fst_capture captures[FST_WAITING_CAPTURES];
} fst_signals;

// The time is far below a tick, so the timer fires at the next tick that finds the thread running.
static void fst_set_timer(fst_timer *timer) {
  const struct timespec once[2] = {{0, 0}, {0, 10000}};
  syscall(SYS_timer_settime, fst_load(&timer->id), 0L, once, NULL);
}

static void fst_capture_in_handler(fst_timer *timer, const greg_t *registers, fst_int weight) {
  enum { RBP = 10, RSP = 15, RIP = 16 };
  for (int slot = 0; slot < FST_WAITING_CAPTURES; slot++) {
    if (!fst_replace(&fst_signals.states[slot], FST_SLOT_FREE, FST_SLOT_WRITING)) continue;
    fst_capture *capture = &fst_signals.captures[slot];
    capture->thread = fst_load(&timer->thread);
    capture->time = fst_now();
    capture->interval = fst_load(&fst_signals.tick) * fst_load(&fst_signals.stride);
    capture->weight = fst_max(weight, capture->interval);
    capture->pc = (uint64_t)registers[RIP];
    capture->sp = (uint64_t)registers[RSP];
    capture->fp = (uint64_t)registers[RBP];
    fst_copy_stack(capture);
    fst_store(&fst_signals.states[slot], FST_SLOT_READY);
    return;
  }
}

static void fst_sample_in_handler(fst_timer *timer, const ucontext_t *context) {
  enum { RCX = 14, RIP = 16, FEWEST_HELD_TICKS = 3 };
  const greg_t *registers = (const greg_t *)&context->uc_mcontext;
  fst_int cpu_time = fst_read_clock(CLOCK_THREAD_CPUTIME_ID), tick = fst_load(&fst_signals.tick);
  fst_int ticks = (cpu_time - fst_exchange(&timer->cpu_time_at_signal, cpu_time)) / tick;
  // A long system call holds the signal back until it returns, which leaves the return address in RCX. Any
  // other sample stands for its tick alone: weighing it by the time since the last would favour whatever
  // comes last in a frame that is shorter than a tick.
  bool was_held = ticks >= FEWEST_HELD_TICKS && registers[RCX] == registers[RIP];
  fst_int signals = fst_load(&timer->signals);
  fst_store(&timer->signals, signals + 1);
  if (was_held || signals % fst_load(&fst_signals.stride) == 0)
    fst_capture_in_handler(timer, registers, was_held ? ticks * tick : 0);
}

// It makes only system calls that are async-signal-safe.
static void fst_on_timer(int number, siginfo_t *info, void *context) {
  unsigned index = (unsigned)info->si_value.sival_int;
  if (info->si_code != SI_TIMER || index >= FST_MAX_SAMPLED_THREADS) return;
  fst_timer *timer = &fst_signals.timers[index];
  int errno_before = errno;
  fst_store(&timer->is_in_handler, 1);
  // A signal that the thread blocks can only have come through a wait that unblocks it, such as ppoll().
  if (sigismember(&((const ucontext_t *)context)->uc_sigmask, number) == 1) {
    fst_store(&timer->has_cut_wait, 1);
  } else if (fst_load(&timer->is_used) && fst_load(&timer->thread) == fst_own_thread_id()) {
    fst_sample_in_handler(timer, (const ucontext_t *)context);
    fst_set_timer(timer);
  }
  fst_store(&timer->is_in_handler, 0);
  errno = errno_before;
}

static void fst_collect_timer_samples(void) {
  for (int slot = 0; slot < FST_WAITING_CAPTURES; slot++) {
    if (fst_load(&fst_signals.states[slot]) != FST_SLOT_READY) continue;
    fst_keep_capture(&fst_signals.captures[slot]);
    fst_store(&fst_signals.states[slot], FST_SLOT_FREE);
  }
}

static struct sigaction fst_current_action(void) {
  struct sigaction action;
  memset(&action, 0, sizeof action);
  sigaction(SIGURG, NULL, &action);
  return action;
}

static bool fst_is_handler_ours(void) {
  return fst_current_action().sa_sigaction == fst_on_timer;
}

// Gives the reason that it cannot, or NULL.
static const char *fst_install_handler(void) {
  if (fst_signals.has_handler) return NULL;
  struct utsname kernel;
  int major = 0, minor = 0;
  if (uname(&kernel) != 0 || sscanf(kernel.release, "%d.%d", &major, &minor) < 2 || major * 100 + minor < 510)
    return "Sampling needs Linux 5.10 or later. Before that, it could cut the game's sleeps short.";
  if (fst_current_action().sa_handler != SIG_DFL)
    return "The game, or another profiler, handles or ignores SIGURG, which sampling "
           "needs. " FST_EVENTS_ADVICE;
  const clockid_t coarse_clock = 6;
  struct timespec tick = {0, FST_LOOK_EVERY_MS * FST_MS};
  clock_getres(coarse_clock, &tick);
  fst_store(&fst_signals.tick, tick.tv_nsec);
  fst_store(&fst_signals.stride, fst_max(FST_LOOK_EVERY_MS * FST_MS / tick.tv_nsec, 1));
  const int on_signal_stack = 0x08000000, restart_calls = 0x10000000;
  struct sigaction action;
  memset(&action, 0, sizeof action);
  action.sa_sigaction = fst_on_timer;
  action.sa_flags = SA_SIGINFO | restart_calls | on_signal_stack;
  sigfillset(&action.sa_mask);
  fst_signals.has_handler = sigaction(SIGURG, &action, NULL) == 0;
  return NULL;
}

// Gives NULL if the system refuses.
static fst_timer *fst_open_timer(fst_int thread) {
  int index = 0, id = 0;
  while (index < FST_MAX_SAMPLED_THREADS && fst_load(&fst_signals.timers[index].is_used)) index++;
  // The kernel's struct sigevent, which each C library spells in its own way.
  const int to_thread = 4;
  struct {
    uint64_t value;
    int number, how, thread, padding[11];
  } event = {(uint64_t)index, SIGURG, to_thread, (int)thread, {0}};
  if (index == FST_MAX_SAMPLED_THREADS ||
      syscall(SYS_timer_create, fst_cpu_clock_of(thread), &event, &id) != 0)
    return NULL;
  fst_timer *timer = &fst_signals.timers[index];
  fst_store(&timer->thread, thread);
  fst_store(&timer->id, id);
  fst_store(&timer->has_cut_wait, 0);
  fst_store(&timer->cpu_time_at_signal, fst_read_clock(fst_cpu_clock_of(thread)));
  fst_store(&timer->is_used, 1);
  fst_set_timer(timer);
  return timer;
}

static void fst_close_timer(fst_timer *timer) {
  fst_store(&timer->is_used, 0);
  syscall(SYS_timer_delete, fst_load(&timer->id));
}

// The kernel may have sent a thread into the handler, and taken its core away before the first instruction.
// The handler never sleeps, so a thread is past it once it sleeps, or has run for longer than the handler
// takes.
static bool fst_may_be_in_handler(fst_timer *timer, fst_int cpu_time_before) {
  const fst_int thread = fst_load(&timer->thread), longest_handler = FST_MS / 2;
  char state[16];
  if (!thread) return false;
  if (fst_load(&timer->is_in_handler)) return true;
  // The file begins with "running", with -1 during a page fault, or with the number of a system call.
  fst_read_thread_file(thread, "syscall", state, sizeof state);
  return (state[0] == 'r' || state[0] == '-') &&
         fst_read_clock(fst_cpu_clock_of(thread)) - cpu_time_before < longest_handler;
}

// Every timer has been closed. Once this returns, no thread runs the handler, so its code may be unloaded.
static void fst_remove_handler(void) {
  if (!fst_signals.has_handler) return;
  fst_signals.has_handler = false;
  struct sigaction by_default;
  memset(&by_default, 0, sizeof by_default);
  by_default.sa_handler = SIG_DFL;
  // This also discards the signals that are pending.
  if (fst_is_handler_ours()) sigaction(SIGURG, &by_default, NULL);
  fst_int cpu_times[FST_MAX_SAMPLED_THREADS], deadline = fst_now() + FST_HANDLER_PATIENCE_MS * FST_MS;
  for (int i = 0; i < FST_MAX_SAMPLED_THREADS; i++)
    cpu_times[i] = fst_read_clock(fst_cpu_clock_of(fst_load(&fst_signals.timers[i].thread)));
  for (int i = 0; i < FST_MAX_SAMPLED_THREADS; i++) {
    while (fst_may_be_in_handler(&fst_signals.timers[i], cpu_times[i]) && fst_now() < deadline)
      fst_sleep_ms(1);
    fst_store(&fst_signals.timers[i].thread, 0);
  }
  for (int slot = 0; slot < FST_WAITING_CAPTURES; slot++)
    (void)fst_replace(&fst_signals.states[slot], FST_SLOT_READY, FST_SLOT_FREE);
}
