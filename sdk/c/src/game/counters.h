typedef struct {
  fst_int bits, is_level;
} fst_counter;

static fst_names fst_counter_names;
static fst_counter fst_counters[FST_MAX_COUNTERS];

static fst_counter *fst_counter_named(const char *name) {
  int id = fst_id_of(&fst_counter_names, FST_MAX_COUNTERS, name, name ? strlen(name) : 0);
  if (id >= 0) return &fst_counters[id];
  fst_warn(FST_TOO_MANY_NAMES);
  return NULL;
}

void frame_stats_counter_set(const char *name, double value) {
  fst_counter *counter = fst_counter_named(name);
  if (!counter) return;
  fst_store(&counter->is_level, 1);
  fst_store(&counter->bits, fst_bits_of(value));
}

void frame_stats_counter_add(const char *name, double amount) {
  fst_counter *counter = fst_counter_named(name);
  if (!counter) return;
  fst_int bits;
  do bits = fst_load(&counter->bits);
  while (!fst_replace(&counter->bits, bits, fst_bits_of(fst_real_of(bits) + amount)));
}

// Gives the bits of the counter's value for the frame that has just ended.
static fst_int fst_take_counter(fst_counter *counter) {
  return fst_load(&counter->is_level) ? fst_load(&counter->bits) : fst_exchange(&counter->bits, 0);
}
