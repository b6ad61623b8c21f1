// Finds the program or library that has code at an address, from /proc and the ELF headers in memory.

static fst_int fst_modified_at_ms(const char *path) {
  struct stat file;
  return stat(path, &file) == 0 ? file.st_mtime * 1000LL + (fst_int)file.FST_MTIME_NS / FST_MS : 0;
}

// Cuts off what Linux adds to the path of a file that has been replaced, and tells whether it was there.
static bool fst_cut_deleted(char *path) {
  static const char suffix[] = " (deleted)";
  size_t length = strlen(path), cut = sizeof suffix - 1;
  if (length < cut || strcmp(path + length - cut, suffix) != 0) return false;
  path[length - cut] = 0;
  return true;
}

// Finds the bias, and the sorted table in .eh_frame_hdr, from the ELF header at `base`.
static void fst_read_headers(fst_module *module, uint64_t base) {
  Elf64_Ehdr header;
  Elf64_Phdr segment;
  bool is_first = true;
  module->bias = base;
  if (!fst_peek(base, &header, sizeof header) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) return;
  for (size_t i = 0;
       i < header.e_phnum && fst_peek(base + header.e_phoff + i * sizeof segment, &segment, sizeof segment);
       i++) {
    if (segment.p_type == PT_LOAD && is_first) module->bias = base - (segment.p_vaddr - segment.p_offset);
    is_first &= segment.p_type != PT_LOAD;
    // Version 1, with the encodings that every linker uses: 32-bit offsets, and a 32-bit count.
    const uint32_t usual_form = 0x3b031b01;
    uint32_t start[3];
    if (segment.p_type != PT_GNU_EH_FRAME || !fst_peek(module->bias + segment.p_vaddr, start, sizeof start))
      continue;
    module->table = module->bias + segment.p_vaddr;
    module->functions = start[0] == usual_form ? start[2] : 0;
  }
}

static bool fst_find_module(uint64_t address, fst_module *module) {
  char line[FST_MAX_TEXT_LENGTH + 128], access[5];
  unsigned long long start, end, offset, inode, base = 0, base_inode = 0;
  bool found = false;
  FILE *maps = fopen("/proc/self/maps", "re");
  if (!maps) return false;
  while (fgets(line, sizeof line, maps)) {
    int path_at = 0;
    if (sscanf(line, "%llx-%llx %4s %llx %*s %llu %n", &start, &end, access, &offset, &inode, &path_at) < 5)
      continue;
    // A file's first mapping holds its header.
    if (inode != base_inode || inode == 0) base = start - offset, base_inode = inode;
    if (address >= end) continue;
    found = address >= start && access[2] == 'x';
    if (!found) break;
    fst_copy_bytes(module->path, sizeof module->path, line + path_at, strcspn(line + path_at, "\n"));
    module->modified_at_ms = fst_cut_deleted(module->path) ? 0 : fst_modified_at_ms(module->path);
    module->start = start;
    module->end = end;
    fst_read_headers(module, base);
    break;
  }
  fclose(maps);
  return found;
}

// A game that reloads its code may have put another library, or another build of this one, in the same place.
static bool fst_is_still_loaded(const fst_module *module) {
  char link[64], path[sizeof module->path + 16];
  if (module->path[0] != '/') return true;
  snprintf(link, sizeof link, "/proc/self/map_files/%llx-%llx", (unsigned long long)module->start,
           (unsigned long long)module->end);
  path[fst_max(readlink(link, path, sizeof path - 1), 0)] = 0;
  bool is_replaced = fst_cut_deleted(path);
  return strcmp(path, module->path) == 0 &&
         (is_replaced || fst_modified_at_ms(path) == module->modified_at_ms);
}
