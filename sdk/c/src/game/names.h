// Numbers for names. Any thread may add a name, with no lock. A name is copied, since the library that holds
// it may be unloaded, and is never removed.

enum { FST_NAME_SLOTS = 4 * FST_MAX_ZONE_NAMES };

typedef struct {
  fst_int ready;
  size_t length;
  char text[FST_MAX_NAME_LENGTH + 1];
} fst_name;

typedef struct {
  fst_int count;
  // A hash table of ids plus one.
  fst_int slots[FST_NAME_SLOTS];
  fst_name names[FST_MAX_ZONE_NAMES];
} fst_names;

static fst_int fst_add_name(fst_names *table, int most, const char *text, size_t length) {
  fst_int id;
  do {
    id = fst_load(&table->count);
    if (id >= most) return -1;
  } while (!fst_replace(&table->count, id, id + 1));
  fst_name *name = &table->names[id];
  name->length = length;
  fst_copy_bytes(name->text, sizeof name->text, text, length);
  fst_store(&name->ready, 1);
  return id;
}

// Gives -1 if the name is new and there are `most` already.
static int fst_id_of(fst_names *table, int most, const char *text, size_t length) {
  if (!text) text = "", length = 0;
  length = fst_fitting(text, length, FST_MAX_NAME_LENGTH);
  // Each zone comes through here, so only a few bytes are hashed.
  const unsigned char *bytes = (const unsigned char *)text;
  uint64_t key =
      length ? length << 24 | (size_t)(bytes[0] << 16 | bytes[length / 2] << 8 | bytes[length - 1]) : 0;
  fst_int added = -1;
  for (uint64_t at = fst_hash(key);; at++) {
    fst_int *slot = &table->slots[at % FST_NAME_SLOTS];
    if (!fst_load(slot)) {
      if (added < 0) added = fst_add_name(table, most, text, length);
      if (added < 0 || fst_replace(slot, 0, added + 1)) return (int)added;
    }
    int id = (int)fst_load(slot) - 1;
    if (table->names[id].length == length && memcmp(table->names[id].text, text, length) == 0) return id;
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
