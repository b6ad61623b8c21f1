// Our thread suspends the game's, copies its stack, and resumes it. That cuts no wait short.

static struct {
  HANDLE thread;
  fst_int last_look;
} fst_windows;

static const char *fst_why_unsupported(void) {
  return NULL;
}

// Runs on the game's thread, once.
static void fst_describe_thread(void) {
  MEMORY_BASIC_INFORMATION region;
  if (VirtualQuery(&region, &region, sizeof region)) {
    fst_game_stack.low = (uintptr_t)region.AllocationBase;
    fst_game_stack.high = (uintptr_t)region.BaseAddress + region.RegionSize;
  }
  fst_windows.thread = OpenThread(THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT, FALSE, GetCurrentThreadId());
}

// Gives the reason that it cannot, or NULL.
static const char *fst_start_capturing(void) {
  fst_windows.last_look = fst_now();
  return fst_windows.thread ? NULL : "Windows does not let the game suspend its own thread.";
}

static void fst_stop_capturing(void) {}

// A thread that is in the kernel shows the `ret` that follows a `syscall`, or Wine's stand-in for that.
static bool fst_is_in_system_call(uint64_t pc) {
  uint8_t code[7];
  if (!fst_peek(pc - 6, code, sizeof code) || code[6] != 0xc3) return false;
  return memcmp(code + 4, "\x0f\x05", 2) == 0 || memcmp(code, "\x14\x25\x00\x10\xfe\x7f", 6) == 0;
}

static void fst_capture_thread(void) {
  static fst_capture capture;
  CONTEXT context;
  memset(&context, 0, sizeof context);
  context.ContextFlags = CONTEXT_CONTROL | CONTEXT_INTEGER;
  if (SuspendThread(fst_windows.thread) == (DWORD)-1) return;
  // Until it is resumed, the game may hold any lock, the heap's included.
  bool is_captured = GetThreadContext(fst_windows.thread, &context) != 0;
  capture.time = fst_now();
  capture.pc = context.Rip;
  capture.sp = context.Rsp;
  capture.fp = context.Rbp;
  // The stack pointer may be in the guard page, and touching that from here would keep the stack from
  // growing. The system refuses such a read, and takes no lock in the game to do so.
  uint64_t word;
  capture.words = 0;
  if (is_captured && fst_peek(capture.sp, &word, sizeof word)) fst_copy_stack(&capture);
  ResumeThread(fst_windows.thread);
  capture.length = capture.time - fst_windows.last_look;
  fst_windows.last_look = capture.time;
  if (!is_captured) return;
  capture.waiting = fst_is_in_system_call(capture.pc);
  fst_keep_capture(&capture);
}
