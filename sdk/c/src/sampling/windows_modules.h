// Finds the program or library that has code at an address, from its headers in memory and in its file.

static bool fst_peek(uint64_t address, void *to, size_t size) {
  return ReadProcessMemory(GetCurrentProcess(), (const void *)(uintptr_t)address, to, size, NULL) != 0;
}

static bool fst_peek_headers(uint64_t base, IMAGE_NT_HEADERS64 *headers, LONG *offset) {
  return fst_peek(base + offsetof(IMAGE_DOS_HEADER, e_lfanew), offset, sizeof *offset) &&
         fst_peek(base + (uint64_t)*offset, headers, sizeof *headers) &&
         headers->Signature == IMAGE_NT_SIGNATURE;
}

// Tells one build from another.
static uint64_t fst_fingerprint_of(const IMAGE_NT_HEADERS64 *headers) {
  const IMAGE_OPTIONAL_HEADER64 *image = &headers->OptionalHeader;
  return (uint64_t)headers->FileHeader.TimeDateStamp << 32 | (image->SizeOfImage ^ image->CheckSum);
}

// The loader overwrites the base that the file's addresses count from, so that is read from the file. A
// program that runs cannot be written, but it can be renamed, and another put at its path.
static void fst_read_module_file(fst_module *module, const wchar_t *path, LONG headers_offset) {
  const DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  HANDLE file = CreateFileW(path, GENERIC_READ, share_all, NULL, OPEN_EXISTING, 0, NULL);
  if (file == INVALID_HANDLE_VALUE) return;
  IMAGE_NT_HEADERS64 headers;
  FILETIME written;
  DWORD length = 0;
  SetFilePointer(file, headers_offset, NULL, FILE_BEGIN);
  if (ReadFile(file, &headers, sizeof headers, &length, NULL) && length == sizeof headers &&
      fst_fingerprint_of(&headers) == module->fingerprint && GetFileTime(file, NULL, NULL, &written)) {
    module->bias = module->start - headers.OptionalHeader.ImageBase;
    module->modified_at_ms = fst_epoch_ms_of(written);
  }
  CloseHandle(file);
}

static bool fst_find_module(uint64_t address, fst_module *module) {
  const DWORD executable = PAGE_EXECUTE | PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY;
  MEMORY_BASIC_INFORMATION region;
  if (!VirtualQuery((const void *)(uintptr_t)address, &region, sizeof region) ||
      !(region.Protect & executable))
    return false;
  IMAGE_NT_HEADERS64 headers;
  LONG headers_offset;
  module->bias = module->start = (uintptr_t)region.AllocationBase;
  module->end = (uintptr_t)region.BaseAddress + region.RegionSize;
  if (region.Type != MEM_IMAGE || !fst_peek_headers(module->start, &headers, &headers_offset)) return true;
  const IMAGE_DATA_DIRECTORY *table = &headers.OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_EXCEPTION];
  module->end = module->start + headers.OptionalHeader.SizeOfImage;
  module->table = module->start + table->VirtualAddress;
  module->functions = table->Size / sizeof(RUNTIME_FUNCTION);
  module->fingerprint = fst_fingerprint_of(&headers);
  wchar_t path[FST_MAX_TEXT_LENGTH] = {0};
  if (fst_system.get_module_path)
    fst_system.get_module_path(GetCurrentProcess(), (HMODULE)region.AllocationBase, path,
                               FST_MAX_TEXT_LENGTH);
  fst_to_utf8(path, module->path, sizeof module->path);
  fst_read_module_file(module, path, headers_offset);
  return true;
}

// A game that reloads its code may have put another library, or another build of this one, in the same place.
static bool fst_is_still_loaded(const fst_module *module) {
  IMAGE_NT_HEADERS64 headers;
  LONG offset;
  return !module->path[0] || (fst_peek_headers(module->start, &headers, &offset) &&
                              fst_fingerprint_of(&headers) == module->fingerprint);
}
