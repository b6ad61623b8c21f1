// A running thread is sampled by a timer on its own CPU clock. Linux raises that timer's signal only on the
// way back to the game's code, so unlike any other signal it cuts no sleep short. A waiting thread is not
// signalled at all: /proc tells where it is.

enum { FST_CPU_TIMER_MS = 2, FST_WAITING_CAPTURES = 64 };

static struct {
  int thread_id, timer, system_call_file;
  clockid_t cpu_clock;
  bool is_signal_blocked;
  struct sigaction action_before;
  fst_int last_look, last_cpu_time;
  // A queue from the signal handler.
  fst_int written, read;
  fst_capture captures[FST_WAITING_CAPTURES];
} fst_linux;

static const char *fst_why_unsupported(void) {
  struct utsname kernel;
  int major = 0, minor = 0;
  if (uname(&kernel) == 0 && sscanf(kernel.release, "%d.%d", &major, &minor) == 2 &&
      major * 100 + minor >= 510)
    return NULL;
  return "Sampling needs Linux 5.10 or later. Before that, it could cut the game's sleeps short.";
}

// Runs on the game's thread, once.
static void fst_describe_thread(void) {
  // With no limit on the stack, its stated range takes in whatever is mapped below it later.
  const size_t most_stack_bytes = (size_t)1 << 28;
  pthread_attr_t attributes;
  void *low = NULL;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &low, &size);
    pthread_attr_destroy(&attributes);
  }
  fst_game_stack.high = (uintptr_t)low + size;
  fst_game_stack.low = fst_game_stack.high - (size < most_stack_bytes ? size : most_stack_bytes);
  fst_linux.thread_id = (int)syscall(SYS_gettid);
  pthread_getcpuclockid(pthread_self(), &fst_linux.cpu_clock);
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, NULL, &blocked);
  fst_linux.is_signal_blocked = sigismember(&blocked, SIGPROF) == 1;

  // A fiber's stack may have no room for a signal.
  static char signal_stack[1 << 16];
  stack_t current, own = {signal_stack, 0, sizeof signal_stack};
  memset(&current, 0, sizeof current);
  if (syscall(SYS_sigaltstack, NULL, &current) == 0 && current.ss_size == 0)
    syscall(SYS_sigaltstack, &own, NULL);
}

// It calls only clock_gettime(), which is async-signal-safe.
static void fst_on_timer(int number, siginfo_t *info, void *context) {
  enum { RBP = 10, RSP = 15, RIP = 16 };
  (void)number;
  if (info->si_code != SI_TIMER) return;
  int errno_before = errno;
  fst_int cpu_time = fst_read_clock(CLOCK_THREAD_CPUTIME_ID), written = fst_load(&fst_linux.written);
  fst_int length = cpu_time - fst_exchange(&fst_linux.last_cpu_time, cpu_time);
  if (written - fst_load(&fst_linux.read) < FST_WAITING_CAPTURES) {
    const greg_t *registers = (const greg_t *)&((const ucontext_t *)context)->uc_mcontext;
    fst_capture *capture = &fst_linux.captures[written % FST_WAITING_CAPTURES];
    capture->time = fst_now();
    capture->length = length;
    capture->timed = true;
    capture->pc = (uint64_t)registers[RIP];
    capture->sp = (uint64_t)registers[RSP];
    capture->fp = (uint64_t)registers[RBP];
    fst_copy_stack(capture);
    fst_store(&fst_linux.written, written + 1);
  }
  errno = errno_before;
}

static void fst_close_sampling_files(void) {
  if (fst_memory >= 0) close(fst_memory);
  if (fst_linux.system_call_file >= 0) close(fst_linux.system_call_file);
}

// Gives the reason that it cannot, or NULL.
static const char *fst_start_capturing(void) {
  // SIGPROF, because debuggers pass it on without stopping.
  sigaction(SIGPROF, NULL, &fst_linux.action_before);
  if (fst_linux.action_before.sa_handler != SIG_DFL || fst_linux.is_signal_blocked) {
    return "The game, or another profiler, handles or blocks SIGPROF.";
  }
  char path[64];
  snprintf(path, sizeof path, "/proc/self/task/%d/syscall", fst_linux.thread_id);
  fst_linux.system_call_file = open(path, O_RDONLY | FST_CLOSE_ON_EXEC);
  fst_memory = open("/proc/self/mem", O_RDONLY | FST_CLOSE_ON_EXEC);
  // The kernel's struct sigevent, which each C library spells in its own way.
  const int to_thread = 4;
  struct {
    uint64_t value;
    int number, how, thread_id, padding[11];
  } event = {0, SIGPROF, to_thread, fst_linux.thread_id, {0}};
  if (fst_memory < 0 || syscall(SYS_timer_create, fst_linux.cpu_clock, &event, &fst_linux.timer) != 0) {
    fst_close_sampling_files();
    return "The system allows the game no CPU timer, or does not let it read /proc/self/mem.";
  }
  const int on_signal_stack = 0x08000000, restart_calls = 0x10000000;
  struct sigaction action;
  memset(&action, 0, sizeof action);
  action.sa_sigaction = fst_on_timer;
  action.sa_flags = SA_SIGINFO | restart_calls | on_signal_stack;
  sigfillset(&action.sa_mask);
  sigaction(SIGPROF, &action, NULL);
  fst_linux.last_look = fst_now();
  fst_store(&fst_linux.last_cpu_time, fst_read_clock(fst_linux.cpu_clock));
  struct timespec period[2] = {{0, FST_CPU_TIMER_MS * FST_MS}, {0, FST_CPU_TIMER_MS * FST_MS}};
  syscall(SYS_timer_settime, fst_linux.timer, 0, period, NULL);
  return NULL;
}

static void fst_stop_capturing(void) {
  syscall(SYS_timer_delete, fst_linux.timer);
  // Ignoring the signal discards one that is pending, which would end the game once the handler is gone.
  struct sigaction ignore, current;
  memset(&ignore, 0, sizeof ignore);
  ignore.sa_handler = SIG_IGN;
  sigaction(SIGPROF, &ignore, &current);
  sigaction(SIGPROF, current.sa_sigaction == fst_on_timer ? &fst_linux.action_before : &current, NULL);
  fst_store(&fst_linux.read, fst_load(&fst_linux.written));
  fst_close_sampling_files();
}

static void fst_read_system_call(char *line, size_t size) {
  line[fst_max(pread(fst_linux.system_call_file, line, size - 1, 0), 0)] = 0;
}

// The file says "running", or else ends with the stack pointer and the address.
static bool fst_capture_wait(fst_capture *capture) {
  char before[256], after[sizeof before];
  fst_read_system_call(before, sizeof before);
  char *space = strrchr(before, ' ');
  if (!space) return false;
  capture->pc = strtoull(space, NULL, 16);
  do space--;
  while (space > before && *space != ' ');
  capture->sp = strtoull(space, NULL, 16);
  fst_int bytes = fst_min((fst_int)(fst_game_stack.high - capture->sp), sizeof capture->stack);
  if (bytes <= 0) bytes = sizeof capture->stack;
  capture->words =
      (size_t)fst_max(pread(fst_memory, capture->stack, (size_t)bytes, (off_t)capture->sp), 0) / 8;
  // The copy is good only if the thread has not moved on meanwhile.
  fst_read_system_call(after, sizeof after);
  return strcmp(before, after) == 0;
}

static void fst_capture_thread(void) {
  static fst_capture wait;
  for (fst_int read; (read = fst_load(&fst_linux.read)) < fst_load(&fst_linux.written);) {
    fst_keep_capture(&fst_linux.captures[read % FST_WAITING_CAPTURES]);
    fst_store(&fst_linux.read, read + 1);
  }
  wait.time = fst_now();
  wait.length = fst_min(wait.time - fst_linux.last_look, 2 * FST_SAMPLE_EVERY_MS * FST_MS);
  wait.waiting = true;
  fst_linux.last_look = wait.time;
  if (fst_capture_wait(&wait)) fst_keep_capture(&wait);
}
