// A stack for our signal on the game's thread, since a fiber's stack may have no room for a signal. Only a
// thread itself can set or clear its signal stack. So the memory is a mapping of its own, which stays valid
// if this library is unloaded while another thread still has it.

enum { FST_SIGNAL_STACK_BYTES = 1 << 16 };

static __thread void *fst_own_signal_stack;

static stack_t fst_current_signal_stack(void) {
  stack_t current;
  memset(&current, 0, sizeof current);
  syscall(SYS_sigaltstack, NULL, &current);
  return current;
}

// Runs on the game's thread.
static void fst_prepare_own_thread(void) {
  const int anonymous = 0x20;
  if (fst_current_signal_stack().ss_size > 0) return;
  void *memory = mmap(NULL, FST_SIGNAL_STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | anonymous, -1, 0);
  if (memory == MAP_FAILED) return;
  stack_t own = {memory, 0, FST_SIGNAL_STACK_BYTES};
  syscall(SYS_sigaltstack, &own, NULL);
  fst_own_signal_stack = memory;
}

// Undoes fst_prepare_own_thread(), on whichever thread calls it.
static void fst_restore_own_thread(void) {
  if (!fst_own_signal_stack) return;
  const int disable = 2;
  stack_t none = {NULL, disable, 0};
  // A game that has set a stack of its own may put ours back later, so ours then stays mapped.
  if (fst_current_signal_stack().ss_sp == fst_own_signal_stack && syscall(SYS_sigaltstack, &none, NULL) == 0)
    munmap(fst_own_signal_stack, FST_SIGNAL_STACK_BYTES);
  fst_own_signal_stack = NULL;
}
