// Reads the system's clocks of one thread from another thread.

// The time that a thread has run, and the time that it has been ready to run but had no core.
typedef struct {
  fst_int ran, ready;
} fst_thread_times;

enum { FST_NOT_MEASURED = -1 };

#if defined(__linux__)

enum { FST_THREAD_CLOCK_STEP_MS = 0 };

typedef struct {
  fst_int thread;
  int schedstat;
} fst_thread_clocks;

static fst_int fst_own_thread_id(void) {
  return syscall(SYS_gettid);
}

// This is how pthread_getcpuclockid() works the clock out. That needs a pthread_t, which may be freed.
static clockid_t fst_cpu_clock_of(fst_int thread) {
  return (clockid_t)(-8 * thread - 2);
}

static int fst_open_thread_file(fst_int thread, const char *name) {
  char path[64];
  snprintf(path, sizeof path, "/proc/self/task/%lld/%s", thread, name);
  return open(path, O_RDONLY | FST_CLOSE_ON_EXEC);
}

// Reads a file of /proc afresh, as text. The text is empty if it cannot be read.
static void fst_read_text(int file, char *text, size_t size) {
  text[fst_max(pread(file, text, size - 1, 0), 0)] = 0;
}

static void fst_open_clocks(fst_thread_clocks *clocks, fst_int thread) {
  clocks->thread = thread;
  clocks->schedstat = fst_open_thread_file(thread, "schedstat");
}

static void fst_close_clocks(fst_thread_clocks *clocks) {
  if (clocks->schedstat >= 0) close(clocks->schedstat);
}

// Gives false if the thread has ended.
static bool fst_read_clocks(const fst_thread_clocks *clocks, fst_thread_times *times) {
  char text[96];
  fst_int stale_ran;
  // The file's own time on a core is up to a tick old.
  times->ran = fst_read_clock(fst_cpu_clock_of(clocks->thread));
  fst_read_text(clocks->schedstat, text, sizeof text);
  if (sscanf(text, "%lld %lld", &stale_ran, &times->ready) < 2 || !stale_ran) times->ready = FST_NOT_MEASURED;
  return times->ran > 0;
}

#elif defined(_WIN32)

// Windows adds to a thread's time only at each tick of 15.6 ms.
enum { FST_THREAD_CLOCK_STEP_MS = 16 };

typedef HANDLE fst_thread_clocks;

static fst_int fst_own_thread_id(void) {
  return GetCurrentThreadId();
}

static void fst_open_clocks(fst_thread_clocks *clocks, fst_int thread) {
  *clocks = OpenThread(THREAD_QUERY_INFORMATION, FALSE, (DWORD)thread);
}

static void fst_close_clocks(fst_thread_clocks *clocks) {
  if (*clocks) CloseHandle(*clocks);
}

static bool fst_read_clocks(const fst_thread_clocks *clocks, fst_thread_times *times) {
  FILETIME created, ended, in_kernel, in_game;
  if (!GetThreadTimes(*clocks, &created, &ended, &in_kernel, &in_game)) return false;
  times->ran = 100 * (fst_hundreds_of_ns(in_kernel) + fst_hundreds_of_ns(in_game));
  times->ready = FST_NOT_MEASURED;
  return true;
}

#elif defined(__APPLE__)

#include <mach/mach.h>

enum { FST_THREAD_CLOCK_STEP_MS = 0 };

typedef mach_port_t fst_thread_clocks;

static fst_int fst_own_thread_id(void) {
  return pthread_mach_thread_np(pthread_self());
}

static void fst_open_clocks(fst_thread_clocks *clocks, fst_int thread) {
  *clocks = (mach_port_t)thread;
}

static void fst_close_clocks(fst_thread_clocks *clocks) {
  (void)clocks;
}

static bool fst_read_clocks(const fst_thread_clocks *clocks, fst_thread_times *times) {
  thread_basic_info_data_t info;
  mach_msg_type_number_t count = THREAD_BASIC_INFO_COUNT;
  if (thread_info(*clocks, THREAD_BASIC_INFO, (thread_info_t)&info, &count) != KERN_SUCCESS) return false;
  times->ran = (info.user_time.seconds + info.system_time.seconds) * FST_SECOND +
               (info.user_time.microseconds + info.system_time.microseconds) * 1000LL;
  times->ready = FST_NOT_MEASURED;
  return true;
}

#else

enum { FST_THREAD_CLOCK_STEP_MS = 0 };

// No thread has an id here, so no clocks are read.
typedef int fst_thread_clocks;

static fst_int fst_own_thread_id(void) {
  return 0;
}

static void fst_open_clocks(fst_thread_clocks *clocks, fst_int thread) {
  (void)clocks, (void)thread;
}

static void fst_close_clocks(fst_thread_clocks *clocks) {
  (void)clocks;
}

static bool fst_read_clocks(const fst_thread_clocks *clocks, fst_thread_times *times) {
  return (void)clocks, (void)times, false;
}

#endif
