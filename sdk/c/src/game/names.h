// Numbers for names. Any thread may add a name, with no lock. A name is copied, since the library that holds
// it may be unloaded, and is never removed.

// Threads that add one name at the same moment each make a copy, of which one is kept.
enum { FST_NAME_SLOTS = 4 * FST_MAX_ZONE_NAMES, FST_NAME_COPIES = 2 * FST_MAX_ZONE_NAMES };

typedef struct {
  size_t length;
  char text[FST_MAX_NAME_LENGTH + 1];
} fst_name;

typedef struct {
  fst_int count, copies_made;
  // A hash table of ids plus one.
  fst_int slots[FST_NAME_SLOTS];
  // For each id, the index of its copy plus one.
  fst_int copy_of[FST_MAX_ZONE_NAMES];
  fst_name copies[FST_NAME_COPIES];
} fst_names;

static const fst_name *fst_name_of(fst_names *table, fst_int id) {
  return &table->copies[fst_load(&table->copy_of[id]) - 1];
}

static bool fst_is_named(fst_names *table, int id, const char *text, size_t length) {
  const fst_name *name = fst_name_of(table, id);
  return name->length == length && memcmp(name->text, text, length) == 0;
}

static fst_int fst_copy_name(fst_names *table, const char *text, size_t length) {
  fst_int at;
  do {
    at = fst_load(&table->copies_made);
    if (at >= FST_NAME_COPIES) return -1;
  } while (!fst_replace(&table->copies_made, at, at + 1));
  table->copies[at].length = length;
  fst_copy_bytes(table->copies[at].text, sizeof table->copies[at].text, text, length);
  return at;
}

// Every thread tries the ids in the same order, so a name cannot get two.
static int fst_add_name(fst_names *table, int most, const char *text, size_t length) {
  fst_int copy = -1;
  for (int id = 0; id < most; id++) {
    if (!fst_load(&table->copy_of[id])) {
      if (copy < 0) copy = fst_copy_name(table, text, length);
      if (copy < 0) return -1;
      (void)fst_replace(&table->copy_of[id], 0, copy + 1);
    }
    (void)fst_replace(&table->count, id, id + 1);
    if (fst_is_named(table, id, text, length)) return id;
  }
  return -1;
}

// Gives -1 if the name is new and there are `most` already.
static inline int fst_id_of(fst_names *table, int most, const char *text, size_t length) {
  if (!text) text = "", length = 0;
  length = fst_fitting(text, length, FST_MAX_NAME_LENGTH);
  // Each zone comes through here, so only a few bytes are hashed.
  const unsigned char *bytes = (const unsigned char *)text;
  uint64_t key =
      length ? length << 24 | (size_t)(bytes[0] << 16 | bytes[length / 2] << 8 | bytes[length - 1]) : 0;
  for (uint64_t at = fst_hash(key);; at++) {
    fst_int *slot = &table->slots[at % FST_NAME_SLOTS];
    if (!fst_load(slot)) {
      int added = fst_add_name(table, most, text, length);
      if (added < 0 || fst_replace(slot, 0, added + 1)) return added;
    }
    int id = (int)fst_load(slot) - 1;
    if (fst_is_named(table, id, text, length)) return id;
  }
}

static fst_names fst_zone_names;

// Where each zone first ran.
enum { FST_SITE_EMPTY, FST_SITE_TAKEN, FST_SITE_READY };
static struct {
  fst_int state, line;
  char file[FST_MAX_TEXT_LENGTH + 1];
} fst_zone_sites[FST_MAX_ZONE_NAMES];

static void fst_place_zone(int id, const char *file, size_t file_length, int line) {
  fst_int *state = &fst_zone_sites[id].state;
  if (fst_load(state) != FST_SITE_EMPTY || !file || !fst_replace(state, FST_SITE_EMPTY, FST_SITE_TAKEN))
    return;
  fst_copy_bytes(fst_zone_sites[id].file, sizeof fst_zone_sites[id].file, file, file_length);
  fst_zone_sites[id].line = line;
  fst_store(state, FST_SITE_READY);
}
