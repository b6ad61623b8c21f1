static const char *fst_why_unsupported(void) {
  return "Native games are sampled only on x86-64 Linux and Windows. Zones work everywhere.";
}

// That reason keeps all of these from being called.

static void fst_describe_thread(void) {}

static const char *fst_start_capturing(void) {
  return fst_why_unsupported();
}

static void fst_stop_capturing(void) {}

static void fst_capture_thread(void) {
  (void)fst_keep_capture;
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
