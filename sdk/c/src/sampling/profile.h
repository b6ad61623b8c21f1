// Packs the samples of one lane into a `profile` message.

enum { FST_PROFILE_TICK = 50000, FST_MAX_PROFILE_ITEMS = 1 << 12, FST_UNSAMPLED = -1, FST_IDLE = 0 };

// Stands for the innermost call of a waiting thread. No module has its index.
#define FST_WAITING_CALL UINT64_MAX

// Numbers keys in the order in which they come, and holds their text.
typedef struct {
  fst_text text;
  fst_int count;
  struct {
    uint64_t key;
    fst_int number_plus_one;
  } slots[2 * FST_MAX_PROFILE_ITEMS];
} fst_table;

// What one message is to hold.
typedef struct {
  const fst_lane *lane;
  // The lane's first `count` samples are laid out between these times.
  int count;
  fst_int from, until;
  // The first form has no stack for a wait.
  fst_form form;
} fst_profile;

static struct {
  fst_table files, sites, nodes;
  fst_text samples;
  // The samples that have been written reach to this time, which is this many ticks from the profile's start.
  fst_int reached, ticks;
} fst_packer;

// The caller writes the text of a new item.
static fst_int fst_number_of(fst_table *table, uint64_t key, bool *is_new) {
  uint64_t at = fst_hash(key) % (uint64_t)FST_COUNT_OF(table->slots);
  while (table->slots[at].number_plus_one && table->slots[at].key != key)
    at = (at + 1) % (uint64_t)FST_COUNT_OF(table->slots);
  *is_new = !table->slots[at].number_plus_one;
  if (*is_new) {
    table->slots[at].key = key;
    table->slots[at].number_plus_one = ++table->count;
    fst_add_comma(&table->text);
  }
  return table->slots[at].number_plus_one - 1;
}

static fst_int fst_site_number(fst_call call) {
  bool is_new;
  fst_int file = fst_number_of(&fst_packer.files, call >> FST_ADDRESS_BITS, &is_new);
  if (is_new) {
    fst_print(&fst_packer.files.text, call == FST_WAITING_CALL ? "{'url':''" : "{");
    if (call != FST_WAITING_CALL) fst_add_module(&fst_packer.files.text, fst_module_of(call));
    fst_print(&fst_packer.files.text, "}");
  }
  fst_int site = fst_number_of(&fst_packer.sites, call, &is_new);
  if (is_new && call == FST_WAITING_CALL) {
    fst_print(&fst_packer.sites.text, "[%lld,'(waiting)',0,0,0,0]", file);
  } else if (is_new) {
    fst_print(&fst_packer.sites.text, "[%lld,%lld]", file, fst_address_of(call));
  }
  return site;
}

static fst_int fst_child_number(fst_int parent, fst_call call) {
  bool is_new;
  fst_int site = fst_site_number(call);
  fst_int node = 1 + fst_number_of(&fst_packer.nodes, (uint64_t)(parent << 32 | site), &is_new);
  if (is_new) fst_print(&fst_packer.nodes.text, "%lld,%lld", parent, site);
  return node;
}

static fst_int fst_node_number(const fst_sample *sample, fst_form form) {
  if (sample->is_waiting && form == FST_FIRST_FORM) return FST_IDLE;
  fst_int node = 0;
  for (int i = sample->depth - 1; i >= 0; i--) node = fst_child_number(node, sample->calls[i]);
  return sample->is_waiting ? fst_child_number(node, FST_WAITING_CALL) : node ? node : (fst_int)FST_UNSAMPLED;
}

// Gives `node` the time from the end of the last sample to `until`.
static void fst_extend_profile(const fst_profile *profile, fst_int node, fst_int until) {
  fst_int more = (until - profile->from) / FST_PROFILE_TICK - fst_packer.ticks;
  fst_packer.reached = fst_max(fst_packer.reached, until);
  if (more <= 0) return;
  fst_packer.ticks += more;
  fst_add_comma(&fst_packer.samples);
  fst_print(&fst_packer.samples, "%lld,%lld", node, more);
}

// A running sample keeps its whole weight, even where the sample before has pushed it along. Cutting it would
// favour the work in the middle of a frame over the work beside a wait. Waits fill the time that is left.
static fst_int fst_end_of(const fst_profile *profile, const fst_sample *sample) {
  if (!sample->is_waiting) return fst_packer.reached + fst_length_of(sample);
  const fst_sample *next = sample == fst_last_sample(profile->lane) ? NULL : sample + 1;
  fst_int next_from = !next              ? sample->until
                      : next->is_waiting ? (sample->until + next->from) / 2
                                         : next->from;
  return fst_min(fst_min(sample->until, next_from), profile->until);
}

static bool fst_is_packer_full(const fst_profile *profile) {
  size_t length = fst_packer.files.text.length + fst_packer.sites.text.length + fst_packer.nodes.text.length +
                  fst_packer.samples.length;
  return fst_packer.nodes.count > FST_MAX_PROFILE_ITEMS ||
         (fst_int)length > FST_MAX_PROFILE_LENGTH * fst_max((profile->until - profile->from) / FST_SECOND, 1);
}

// Of the samples that are no longer than most, only every `step`th one's calls are kept, and stand for those
// after it. Gives whether the result fits in a message.
static bool fst_pack_samples(const fst_profile *profile, int step) {
  const fst_int longest_usual = 3 * FST_LOOK_EVERY_MS * FST_MS;
  // Each has an entry for running samples, and one for waits.
  fst_int nodes[2] = {0, 0}, seen[2] = {0, 0};
  fst_packer.reached = profile->from;
  for (const fst_sample *sample = profile->lane->samples; sample < profile->lane->samples + profile->count;
       sample++) {
    bool is_long = fst_length_of(sample) > step * longest_usual;
    if (!is_long && seen[sample->is_waiting]++ % step == 0)
      nodes[sample->is_waiting] = fst_node_number(sample, profile->form);
    fst_int node = is_long ? fst_node_number(sample, profile->form) : nodes[sample->is_waiting];
    fst_extend_profile(profile, FST_UNSAMPLED, sample->from);
    fst_extend_profile(profile, node, fst_end_of(profile, sample));
    if (fst_is_packer_full(profile)) return false;
  }
  if (profile->lane == FST_GAME_LANE) fst_extend_profile(profile, FST_UNSAMPLED, profile->until);
  return true;
}

static void fst_clear_table(fst_table *table) {
  fst_free_text(&table->text);
  memset(table, 0, sizeof *table);
}

static void fst_clear_packer(void) {
  fst_clear_table(&fst_packer.files);
  fst_clear_table(&fst_packer.sites);
  fst_clear_table(&fst_packer.nodes);
  fst_free_text(&fst_packer.samples);
  fst_packer.ticks = 0;
}

static void fst_add_list(fst_text *text, const char *key, const fst_text *items) {
  fst_print(text, ",%s:[", key);
  fst_add_text(text, items);
  fst_print(text, "]");
}

static void fst_add_lane_fields(fst_text *text, const fst_lane *lane) {
  if (lane->interval) fst_print(text, ",'interval':%lld", lane->interval);
  if (lane == FST_GAME_LANE) return;
  char numbered[sizeof lane->name + 24];
  snprintf(numbered, sizeof numbered, "%s %d", lane->name, (int)lane->number);
  fst_print(text, ",'thread':%s", lane->number > 1 ? numbered : lane->name);
}

// Gives the time at which the message ends, which its last running sample may push past `until`.
static fst_int fst_add_profile(fst_text *text, const fst_profile *profile) {
  for (int step = 1; !fst_pack_samples(profile, step) && step < FST_MAX_KEPT_SAMPLES; step *= 2)
    fst_clear_packer();
  if (fst_packer.ticks > 0) {
    fst_print(text, "{'type':'profile','when':%lld,'tick':%lld", profile->from, (fst_int)FST_PROFILE_TICK);
    if (profile->form == FST_SECOND_FORM) fst_add_lane_fields(text, profile->lane);
    fst_add_list(text, "files", &fst_packer.files.text);
    fst_add_list(text, "sites", &fst_packer.sites.text);
    fst_add_list(text, "nodes", &fst_packer.nodes.text);
    fst_add_list(text, "samples", &fst_packer.samples);
    fst_print(text, "}\n");
  }
  fst_clear_packer();
  return fst_packer.reached;
}
