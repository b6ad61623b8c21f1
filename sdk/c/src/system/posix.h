#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#if defined(__linux__)
#include <sys/prctl.h>
#include <sys/syscall.h>
#ifndef __cplusplus
// Whether these are declared depends on macros that the game may have chosen already. C++ always has them.
long syscall(long number, ...);
ssize_t pread(int file, void *buffer, size_t size, off_t offset);
#endif
#elif defined(__APPLE__)
#include <sys/sysctl.h>
#endif

// Under -std=c11, a file that included a system header before ours has only the POSIX of 1995, which -pthread
// asks for. The C library has the rest all the same.
#if defined(__GLIBC__) && !defined(__USE_POSIX199506)
#error "Compile with -pthread, or include frame_stats.h first in the file that implements it."
#elif defined(__GLIBC__) && !defined(__USE_XOPEN2K8)
ssize_t readlink(const char *path, char *buffer, size_t size);
#define FST_CLOSE_ON_EXEC __O_CLOEXEC
#else
#define FST_CLOSE_ON_EXEC O_CLOEXEC
#endif

// Gives 0 for the clock of a thread that has ended.
static fst_int fst_read_clock(clockid_t id) {
  struct timespec time = {0, 0};
  clock_gettime(id, &time);
  return time.tv_sec * FST_SECOND + time.tv_nsec;
}

// This clock stands still while the machine sleeps.
static inline fst_int fst_now(void) {
#ifdef CLOCK_UPTIME_RAW
  return fst_read_clock(CLOCK_UPTIME_RAW);
#else
  return fst_read_clock(CLOCK_MONOTONIC);
#endif
}

static fst_int fst_epoch_ms(void) {
  return fst_read_clock(CLOCK_REALTIME) / FST_MS;
}

static fst_int fst_process_cpu_time(void) {
  return fst_read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

static void fst_sleep_ms(int ms) {
  struct timespec time = {0, ms * 1000000L};
  nanosleep(&time, NULL);
}

static void fst_working_folder(char *path, size_t size) {
  if (!getcwd(path, size)) path[0] = 0;
}

static void fst_program_path(char *path, size_t size) {
#ifdef __APPLE__
  fst_copy(path, size, getprogname());
#else
  path[fst_max(readlink("/proc/self/exe", path, size - 1), 0)] = 0;
#endif
}

static int fst_variable_as_number(const char *name) {
  const char *text = getenv(name);
  return text && strlen(text) < 10 ? atoi(text) : 0;
}

#ifdef __APPLE__
// The check that Apple's Technical Q&A QA1361 describes.
static bool fst_has_debugger(void) {
  int query[] = {CTL_KERN, KERN_PROC, KERN_PROC_PID, getpid()};
  struct kinfo_proc process;
  size_t size = sizeof process;
  memset(&process, 0, sizeof process);
  return sysctl(query, FST_COUNT_OF(query), &process, &size, NULL, 0) == 0 &&
         process.kp_proc.p_flag & P_TRACED;
}
#else
static bool fst_has_debugger(void) {
  char status[1024];
  int file = open("/proc/self/status", O_RDONLY | FST_CLOSE_ON_EXEC);
  if (file < 0) return false;
  status[fst_max(read(file, status, sizeof status - 1), 0)] = 0;
  close(file);
  return strstr(status, "TracerPid:") && !strstr(status, "TracerPid:\t0\n");
}
#endif

static struct {
  pthread_t thread;
  pid_t process;
  pthread_key_t exit_key;
} fst_system;

static void *fst_thread_main(void *unused) {
#ifdef __linux__
  prctl(PR_SET_NAME, FST_SERVER_THREAD_NAME);
#endif
  fst_serve();
  return unused;
}

// Our thread starts with every signal blocked, so that it takes none that is meant for the game.
static bool fst_spawn_server(void) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  fst_system.process = getpid();
  bool started = pthread_create(&fst_system.thread, NULL, fst_thread_main, NULL) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return started;
}

static void fst_join_server(bool is_exiting) {
  (void)is_exiting;
  // A forked child has no such thread.
  if (fst_system.process == getpid()) pthread_join(fst_system.thread, NULL);
}

static bool fst_open_system(void) {
  return pthread_key_create(&fst_system.exit_key, fst_release_caller) == 0;
}

static void fst_close_system(void) {
  pthread_key_delete(fst_system.exit_key);
}

static void fst_release_at_thread_exit(void *caller) {
  pthread_setspecific(fst_system.exit_key, caller);
}

static bool fst_open_sockets(void) {
  return true;
}

static void fst_close_sockets(void) {}

typedef int fst_socket;
typedef socklen_t fst_address_length;
typedef size_t fst_io_length;
#define FST_NO_SOCKET (-1)
#define fst_close_socket close

#ifdef MSG_NOSIGNAL
#define FST_SEND_FLAGS MSG_NOSIGNAL
#else
#define FST_SEND_FLAGS 0
#endif

static bool fst_would_block(void) {
  return errno == EAGAIN || errno == EINTR;
}

// Afterwards the socket neither blocks, nor passes to a program that the game starts, nor raises SIGPIPE.
static void fst_tame_socket(fst_socket handle) {
  fcntl(handle, F_SETFD, FD_CLOEXEC);
  fcntl(handle, F_SETFL, O_NONBLOCK);
#ifdef SO_NOSIGPIPE
  int on = 1;
  setsockopt(handle, SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on);
#endif
}

// Lets a restarted game have its port at once.
#define FST_BIND_OPTION SO_REUSEADDR
