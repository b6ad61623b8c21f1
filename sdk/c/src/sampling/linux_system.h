#include <dirent.h>
#include <elf.h>
#include <linux/perf_event.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/ucontext.h>
#include <sys/uio.h>
#include <sys/utsname.h>

#if defined(__GLIBC__) && !defined(__USE_XOPEN2K8)
#define FST_MTIME_NS st_mtimensec
#else
#define FST_MTIME_NS st_mtim.tv_nsec
#endif

// Copies memory as far as it can be read, and gives the number of bytes. `thread` is any living thread of
// this process. It is async-signal-safe.
static size_t fst_read_memory(fst_int thread, uint64_t address, void *to, size_t size) {
  struct iovec local = {to, size}, remote = {(void *)(uintptr_t)address, size};
  return (size_t)fst_max(syscall(SYS_process_vm_readv, thread, &local, 1L, &remote, 1L, 0L), 0);
}

static bool fst_peek(uint64_t address, void *to, size_t size) {
  return fst_read_memory(fst_own_thread_id(), address, to, size) == size;
}

// A stack's bounds are not needed, so this serves a fiber as well as a thread. It is async-signal-safe.
static void fst_copy_stack(fst_capture *capture) {
  capture->words = fst_read_memory(capture->thread, capture->sp, capture->stack, sizeof capture->stack) / 8;
  capture->is_cut = capture->words == FST_COUNT_OF(capture->stack);
}

static void fst_read_thread_file(fst_int thread, const char *name, char *text, size_t size) {
  int file = fst_open_thread_file(thread, name);
  fst_read_text(file, text, size);
  if (file >= 0) close(file);
}
