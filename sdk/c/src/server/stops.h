// Notices when the whole process stands still: for a debugger, for SIGSTOP, or in a paused virtual machine.
// Our thread stops along with the game's, so a stop shows as a long time between two of its beats.

enum {
  // A sleep often ends this late on a healthy machine.
  FST_SLEEP_SLACK_MS = 40,
  // Our thread's own calls of the system may block it for this long while the game sleeps.
  FST_WORK_SLACK_MS = 1000,
  FST_DEBUGGER_STOP_AFTER_MS = 100
};

// On the stream's clock.
typedef struct {
  fst_int from, until;
  bool is_debuggers;
} fst_stop;

static struct {
  fst_thread_clocks own_clocks;
  // At the last beat: the time, the CPU time of the whole process, and our thread's time waiting for a core.
  fst_int beat_at, process_ran, own_ready;
  // How long our thread has slept since then.
  fst_int slept;
  // The latest stops, in a ring.
  fst_int count;
  fst_stop latest[FST_MAX_KEPT_STOPS];
} fst_stops;

// Gives the time, on the stream's clock.
static fst_int fst_beat(void) {
  fst_int now = fst_now(), passed = now - fst_stops.beat_at;
  // Reading the clocks takes system calls, and beats may come in bursts.
  if (passed < FST_SLEEP_SLACK_MS * FST_MS / 4) return fst_stream_time(now);
  fst_thread_times own = {0, FST_NOT_MEASURED};
  fst_read_clocks(&fst_stops.own_clocks, &own);
  fst_int process_ran = fst_process_cpu_time();
  // The process was not stopped while any thread ran, or while ours merely had no core.
  fst_int still = passed - fst_max(process_ran - fst_stops.process_ran, own.ready - fst_stops.own_ready);
  if (passed - fst_stops.slept < FST_WORK_SLACK_MS * FST_MS) still = fst_min(still, fst_stops.slept);
  fst_int held = still - FST_VIEWED_TICK_MS * FST_MS;
  bool is_debuggers = passed > FST_DEBUGGER_STOP_AFTER_MS * FST_MS && fst_has_debugger();
  if (fst_stops.beat_at && (is_debuggers || held > FST_SLEEP_SLACK_MS * FST_MS)) {
    fst_int margin = is_debuggers ? 0 : (passed - held) / 2;
    fst_stop stop = {fst_stream_time(fst_stops.beat_at + margin), fst_stream_time(now - margin),
                     is_debuggers};
    fst_stops.latest[fst_stops.count++ % FST_MAX_KEPT_STOPS] = stop;
  }
  fst_stops.beat_at = now;
  fst_stops.slept = 0;
  fst_stops.process_ran = process_ran;
  fst_stops.own_ready = own.ready;
  return fst_stream_time(now);
}

static void fst_rest(int ms) {
  fst_int before = fst_now();
  fst_sleep_ms(ms);
  fst_stops.slept += fst_now() - before;
}

static void fst_start_beating(void) {
  memset(&fst_stops, 0, sizeof fst_stops);
  fst_open_clocks(&fst_stops.own_clocks, fst_own_thread_id());
  fst_beat();
}

static void fst_stop_beating(void) {
  fst_close_clocks(&fst_stops.own_clocks);
}

// The part of a stop that lies within a frame. It ends before it begins if there is none.
static fst_stop fst_stop_within(fst_int index, fst_int when, fst_int duration) {
  fst_stop stop = fst_stops.latest[index];
  stop.from = fst_max(stop.from, when);
  stop.until = fst_min(stop.until, when + duration);
  return stop;
}

// What the stops within one frame come to.
typedef struct {
  fst_int duration;
  bool has_debuggers;
} fst_standstill;

static fst_standstill fst_standstill_in(fst_int when, fst_int duration) {
  fst_standstill total = {0, false};
  if (duration < FST_SLEEP_SLACK_MS * FST_MS) return total;
  fst_beat();
  for (fst_int i = 0; i < fst_min(fst_stops.count, FST_MAX_KEPT_STOPS); i++) {
    fst_stop stop = fst_stop_within(i, when, duration);
    if (stop.until <= stop.from) continue;
    total.duration += stop.until - stop.from;
    total.has_debuggers |= stop.is_debuggers;
  }
  return total;
}

static void fst_tell_stops_in(fst_int when, fst_int duration) {
  for (fst_int i = fst_max(fst_stops.count - FST_MAX_KEPT_STOPS, 0); i < fst_stops.count; i++) {
    fst_stop stop = fst_stop_within(i % FST_MAX_KEPT_STOPS, when, duration);
    if (stop.until > stop.from)
      fst_print(&fst_out, "{'type':'stall','when':%lld,'duration':%lld,'kind':'system'}\n", stop.from,
                stop.until - stop.from);
  }
}
