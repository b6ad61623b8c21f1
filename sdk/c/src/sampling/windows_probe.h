// Watches one thread on Windows. Our thread suspends it, copies its stack, and resumes it, which cuts no wait
// short. A thread that has not run since the last look is left alone.

#include <tlhelp32.h>

// A longer time between two looks is left unsampled.
enum { FST_MOST_WEIGHT_MS = 50 };

typedef struct {
  fst_int thread;
  bool is_game;
  HANDLE handle;
  // At the last look: the time, a count that grows as the thread runs, and whether its wait was captured.
  fst_int looked_at, activity;
  bool was_waiting;
} fst_probe;

static const char *fst_why_unsupported(void) {
  return NULL;
}

// Nothing is set up on any thread, and each look hands over its own capture.

static void fst_prepare_own_thread(void) {}

static void fst_restore_own_thread(void) {}

static void fst_start_capturing(void) {}

static void fst_stop_capturing(void) {}

static const char *fst_collect_captures(void) {
  return NULL;
}

// Windows has no cheap way to tell, so new threads wait for the regular listing.
static bool fst_has_thread_count_changed(void) {
  return false;
}

static void fst_list_threads(void) {
  HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
  if (snapshot == INVALID_HANDLE_VALUE) return;
  THREADENTRY32 entry;
  entry.dwSize = sizeof entry;
  for (BOOL has_entry = Thread32First(snapshot, &entry); has_entry;
       has_entry = Thread32Next(snapshot, &entry)) {
    if (entry.th32OwnerProcessID == GetCurrentProcessId()) fst_note_thread(entry.th32ThreadID);
  }
  CloseHandle(snapshot);
}

static void fst_read_thread_name(const fst_probe *probe, char *name, size_t size) {
  wchar_t *wide = NULL;
  name[0] = 0;
  if (!fst_system.get_description || FAILED(fst_system.get_description(probe->handle, &wide))) return;
  fst_to_utf8(wide, name, size);
  LocalFree(wide);
}

// Wine counts no cycles.
static fst_int fst_activity_of(const fst_probe *probe) {
  ULONG64 cycles = 0;
  fst_thread_times times = {0, 0};
  if (QueryThreadCycleTime(probe->handle, &cycles)) return (fst_int)cycles;
  fst_read_clocks(&probe->handle, &times);
  return times.ran;
}

static bool fst_open_probe(fst_probe *probe, fst_int thread, bool is_game) {
  const DWORD rights = THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT | THREAD_QUERY_INFORMATION | SYNCHRONIZE;
  memset(probe, 0, sizeof *probe);
  probe->thread = thread;
  probe->is_game = is_game;
  probe->looked_at = fst_now();
  probe->handle = OpenThread(rights, FALSE, (DWORD)thread);
  // A thread may end after it was listed, and its id pass to another process.
  if (probe->handle && GetProcessIdOfThread(probe->handle) == GetCurrentProcessId()) return true;
  if (probe->handle) CloseHandle(probe->handle);
  return false;
}

static void fst_close_probe(fst_probe *probe) {
  CloseHandle(probe->handle);
}

// A thread that is in the kernel shows the `ret` that follows a `syscall`, or Wine's stand-in for that.
static bool fst_is_in_system_call(uint64_t pc) {
  uint8_t code[7];
  if (!fst_peek(pc - 6, code, sizeof code) || code[6] != 0xc3) return false;
  return memcmp(code + 4, "\x0f\x05", 2) == 0 || memcmp(code, "\x14\x25\x00\x10\xfe\x7f", 6) == 0;
}

// The region around the stack pointer ends where the stack does, for a fiber as for a thread.
static void fst_copy_stack(fst_capture *capture) {
  MEMORY_BASIC_INFORMATION region;
  capture->words = 0;
  // Touching the guard page from here would keep the stack from growing.
  if (!VirtualQuery((const void *)(uintptr_t)capture->sp, &region, sizeof region) ||
      region.Protect & PAGE_GUARD)
    return;
  uint64_t bytes = (uintptr_t)region.BaseAddress + region.RegionSize - capture->sp;
  capture->is_cut = bytes > sizeof capture->stack;
  if (capture->is_cut) bytes = sizeof capture->stack;
  if (fst_peek(capture->sp, capture->stack, bytes)) capture->words = bytes / 8;
}

static bool fst_capture_thread(const fst_probe *probe, fst_capture *capture) {
  CONTEXT context;
  memset(&context, 0, sizeof context);
  context.ContextFlags = CONTEXT_CONTROL | CONTEXT_INTEGER;
  if (SuspendThread(probe->handle) == (DWORD)-1) return false;
  // Until it is resumed, the thread may hold any lock, the heap's included.
  bool is_captured = GetThreadContext(probe->handle, &context) != 0;
  capture->time = fst_now();
  capture->pc = context.Rip;
  capture->sp = context.Rsp;
  capture->fp = context.Rbp;
  if (is_captured) fst_copy_stack(capture);
  ResumeThread(probe->handle);
  return is_captured;
}

// Gives false if the thread has ended.
static bool fst_look_at(fst_probe *probe, fst_int now) {
  static fst_capture capture;
  fst_int since = probe->looked_at;
  probe->looked_at = now;
  if (!probe->is_game && probe->was_waiting && fst_activity_of(probe) == probe->activity &&
      fst_extend_wait(probe->thread, now))
    return true;
  probe->was_waiting = false;
  if (!fst_capture_thread(probe, &capture)) return WaitForSingleObject(probe->handle, 0) == WAIT_TIMEOUT;
  capture.thread = probe->thread;
  capture.interval = FST_LOOK_EVERY_MS * FST_MS;
  capture.weight = fst_min(now - since, FST_MOST_WEIGHT_MS * FST_MS);
  capture.is_waiting = probe->was_waiting = fst_is_in_system_call(capture.pc);
  fst_keep_capture(&capture);
  // Being suspended makes a thread run for a moment, so this is read last.
  if (!probe->is_game) probe->activity = fst_activity_of(probe);
  return true;
}
