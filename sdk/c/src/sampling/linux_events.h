// The better of Linux's two ways to sample a running thread: with a perf event, the kernel itself copies the
// registers and the stack into a ring that we read. The thread gets no signal. Most systems allow this only
// to root, or once kernel.perf_event_paranoid is 1 or less.

// Neither divides a usual frame time, so samples do not keep falling on one part of the frame.
enum { FST_GAME_EVENT_INTERVAL = 1900000, FST_OTHER_EVENT_INTERVAL = 3900000, FST_PAGE_BYTES = 4096 };

typedef struct {
  // NULL while there is no event. The ring follows this page.
  struct perf_event_mmap_page *page;
  size_t ring_bytes;
  fst_int interval;
  // Where the thread's stack is known to end.
  uint64_t stack_end;
} fst_event;

// The start of a sample in the ring. The copy of the stack follows it, and then how much of that copy is
// filled.
typedef struct {
  struct perf_event_header header;
  uint64_t time, abi, fp, sp, pc, stack_bytes;
} fst_event_sample;

static bool fst_open_event(fst_event *event, fst_int thread, bool is_game) {
  const uint64_t fp_sp_and_pc = 7 << 6;
  struct perf_event_attr wish;
  memset(&wish, 0, sizeof wish);
  wish.size = sizeof wish;
  wish.type = PERF_TYPE_SOFTWARE;
  wish.config = PERF_COUNT_SW_CPU_CLOCK;
  event->interval = is_game ? FST_GAME_EVENT_INTERVAL : FST_OTHER_EVENT_INTERVAL;
  wish.sample_period = (uint64_t)event->interval;
  wish.sample_type = PERF_SAMPLE_TIME | PERF_SAMPLE_REGS_USER | PERF_SAMPLE_STACK_USER;
  wish.sample_regs_user = fp_sp_and_pc;
  wish.sample_stack_user = FST_MAX_COPIED_STACK_BYTES / (is_game ? 1 : 2) - 128;
  wish.use_clockid = 1;
  wish.clockid = CLOCK_MONOTONIC;
  // Either ring holds about 60 ms of samples, for when our thread gets no core.
  event->ring_bytes = (size_t)FST_MAX_COPIED_STACK_BYTES * (is_game ? 32 : 8);
  int file = (int)syscall(SYS_perf_event_open, &wish, thread, -1L, -1L, PERF_FLAG_FD_CLOEXEC);
  if (file < 0) return false;
  void *mapping = mmap(NULL, FST_PAGE_BYTES + event->ring_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  // The mapping keeps the event alive, and unlike the file it does not pass to a forked child.
  close(file);
  event->page = mapping == MAP_FAILED ? NULL : (struct perf_event_mmap_page *)mapping;
  return event->page != NULL;
}

static void fst_close_event(fst_event *event) {
  if (event->page) munmap(event->page, FST_PAGE_BYTES + event->ring_bytes);
  event->page = NULL;
}

static void fst_read_ring(const fst_event *event, uint64_t at, void *to, size_t size) {
  const char *ring = (const char *)event->page + FST_PAGE_BYTES;
  size_t offset = at % event->ring_bytes;
  size_t before_wrap = (size_t)fst_min((fst_int)size, (fst_int)(event->ring_bytes - offset));
  memcpy(to, ring + offset, before_wrap);
  memcpy((char *)to + before_wrap, ring, size - before_wrap);
}

// The kernel's copy stops at a page that was never touched, such as the middle of a large local array.
// Reading that page maps it, so later copies pass it. Gives false if there is no such page, and the stack
// ends there.
static bool fst_map_rest_of_stack(fst_event *event, fst_capture *scratch, uint64_t end_of_copy) {
  if (end_of_copy == event->stack_end) return false;
  if (fst_read_memory(scratch->thread, end_of_copy, scratch->stack, sizeof scratch->stack) > 0) return true;
  event->stack_end = end_of_copy;
  return false;
}

static void fst_collect_event_samples(fst_event *event, fst_int thread) {
  static fst_capture capture;
  fst_event_sample sample;
  uint64_t at = event->page->data_tail, filled;
  for (uint64_t end = fst_load(&event->page->data_head); at < end; at += sample.header.size) {
    fst_read_ring(event, at, &sample, sizeof sample);
    if (sample.header.type != PERF_RECORD_SAMPLE || sample.abi != PERF_SAMPLE_REGS_ABI_64) continue;
    fst_read_ring(event, at + sizeof sample + sample.stack_bytes, &filled, sizeof filled);
    capture.thread = thread;
    capture.time = (fst_int)sample.time;
    capture.interval = capture.weight = event->interval;
    capture.pc = sample.pc;
    capture.sp = sample.sp;
    capture.fp = sample.fp;
    capture.is_cut =
        filled == sample.stack_bytes || fst_map_rest_of_stack(event, &capture, sample.sp + filled);
    capture.words = filled <= sample.stack_bytes ? filled / 8 : 0;
    fst_read_ring(event, at + sizeof sample, capture.stack, 8 * capture.words);
    fst_keep_capture(&capture);
  }
  fst_store(&event->page->data_tail, at);
}
