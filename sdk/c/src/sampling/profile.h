// Packs samples into a `profile` message. Time in which the thread did not run is waiting.

enum { FST_PROFILE_TICK = 50000, FST_MAX_PROFILE_ITEMS = 1 << 12 };

// Numbers keys in the order in which they come, and holds their text.
typedef struct {
  fst_text text;
  fst_int count;
  struct {
    uint64_t key;
    fst_int number_plus_one;
  } slots[2 * FST_MAX_PROFILE_ITEMS];
} fst_table;

static struct {
  fst_table files, sites, nodes;
  fst_text samples;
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
    fst_print(&fst_packer.files.text, "{");
    fst_add_module(&fst_packer.files.text, fst_module_of(call));
    fst_print(&fst_packer.files.text, "}");
  }
  fst_int site = fst_number_of(&fst_packer.sites, call, &is_new);
  if (is_new) fst_print(&fst_packer.sites.text, "[%lld,%lld]", file, fst_address_of(call));
  return site;
}

static fst_int fst_node_number(const fst_sample *sample) {
  fst_int node = 0;
  for (int i = sample->depth - 1; i >= 0; i--) {
    bool is_new;
    fst_int parent = node, site = fst_site_number(sample->calls[i]);
    node = 1 + fst_number_of(&fst_packer.nodes, (uint64_t)(parent << 32 | site), &is_new);
    if (is_new) fst_print(&fst_packer.nodes.text, "%lld,%lld", parent, site);
  }
  return node;
}

// Gives `node` the time from the end of the last sample to `until`, which counts from the profile's start.
static void fst_extend_profile(fst_int *ticks, fst_int node, fst_int until) {
  fst_int more = until / FST_PROFILE_TICK - *ticks;
  if (more <= 0) return;
  *ticks += more;
  fst_add_comma(&fst_packer.samples);
  fst_print(&fst_packer.samples, "%lld,%lld", node, more);
}

// Only every `step`th sample's calls are kept, and stand for those after it. Gives whether that fits.
static bool fst_pack_samples(const fst_sample *samples, int count, fst_int from, fst_int until, int step) {
  const fst_int unsampled = -1,
                most_length = FST_MAX_PROFILE_LENGTH * fst_max((until - from) / FST_SECOND, 1);
  fst_int ticks = 0, node = 0;
  for (int i = 0, running = 0; i < count; i++) {
    if (samples[i].waiting) continue;
    if (running++ % step == 0) node = samples[i].depth ? fst_node_number(&samples[i]) : unsampled;
    fst_extend_profile(&ticks, 0, samples[i].when - samples[i].length - from);
    fst_extend_profile(&ticks, node, samples[i].when - from);
    size_t length =
        fst_packer.files.text.length + fst_packer.sites.text.length + fst_packer.nodes.text.length;
    bool is_full = fst_packer.nodes.count > FST_MAX_PROFILE_ITEMS ||
                   (fst_int)(length + fst_packer.samples.length) > most_length;
    if (is_full && step < count) return false;
  }
  fst_extend_profile(&ticks, 0, until - from);
  return true;
}

static void fst_tell_profile(const fst_sample *samples, int count, fst_int from, fst_int until) {
  static const char *const keys[] = {"files", "sites", "nodes", "samples"};
  fst_text *parts[] = {&fst_packer.files.text, &fst_packer.sites.text, &fst_packer.nodes.text,
                       &fst_packer.samples};
  bool fits = false;
  for (int step = 1; !fits; step *= 2) {
    fits = fst_pack_samples(samples, count, from, until, step);
    if (fits)
      fst_print(&fst_out, "{'type':'profile','when':%lld,'tick':%lld", from, (fst_int)FST_PROFILE_TICK);
    for (int i = 0; i < FST_COUNT_OF(parts); i++) {
      if (fits) {
        fst_print(&fst_out, ",%s:[", keys[i]);
        fst_add_text(&fst_out, parts[i]);
        fst_print(&fst_out, "]");
      }
      fst_free_text(parts[i]);
    }
    memset(&fst_packer, 0, sizeof fst_packer);
  }
  fst_print(&fst_out, "}\n");
}
