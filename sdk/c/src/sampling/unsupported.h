static const char *fst_why_unsupported(void) {
  return "Native games are sampled only on x86-64 Linux and Windows. Zones work everywhere.";
}

// That reason keeps sampling from starting, so the rest has nothing to do.

typedef struct {
  fst_int thread;
} fst_probe;

static void fst_prepare_own_thread(void) {}

static void fst_restore_own_thread(void) {}

static void fst_start_capturing(void) {}

static void fst_stop_capturing(void) {}

static const char *fst_collect_captures(void) {
  return (void)fst_keep_capture, (void)fst_extend_wait, fst_why_unsupported();
}

static bool fst_has_thread_count_changed(void) {
  return false;
}

static void fst_list_threads(void) {}

static void fst_read_thread_name(const fst_probe *probe, char *name, size_t size) {
  (void)probe, (void)name, (void)size;
}

static bool fst_open_probe(fst_probe *probe, fst_int thread, bool is_game) {
  return (void)probe, (void)thread, (void)is_game, false;
}

static void fst_close_probe(fst_probe *probe) {
  (void)probe;
}

static bool fst_look_at(fst_probe *probe, fst_int now) {
  return (void)probe, (void)now, false;
}

static bool fst_find_module(uint64_t address, fst_module *module) {
  return (void)address, (void)module, false;
}

static bool fst_is_still_loaded(const fst_module *module) {
  return module->loaded;
}

static fst_rule fst_find_rule(const fst_module *module, uint64_t address, bool is_innermost) {
  const fst_rule none = {FST_NO_CALLER, 0, false, 0, -1};
  return (void)module, (void)address, (void)is_innermost, none;
}
