// The stack of the game's thread.
static struct { uint64_t low, high; } fst_game_stack;

// It runs in a signal handler, or while the game's thread is suspended, so it calls nothing. A sanitizer
// would object to its reading the padding between the game's variables.
#if defined(__GNUC__) || defined(__clang__)
__attribute__((no_sanitize("address", "thread")))
#endif
static void
fst_copy_stack(fst_capture *capture) {
  const uint64_t page = 4096;
  uint64_t sp = capture->sp;
  // On a fiber's stack, only the rest of this page is sure to be there.
  uint64_t end =
      sp >= fst_game_stack.low && sp < fst_game_stack.high ? fst_game_stack.high : (sp / page + 1) * page;
  size_t words =
      sp % 8 ? 0 : (size_t)(end - sp < sizeof capture->stack ? end - sp : sizeof capture->stack) / 8;
  // Were it not volatile, the loop could become a call of memcpy(), which sanitizers check.
  const volatile uint64_t *stack = (const volatile uint64_t *)(uintptr_t)sp;
  for (size_t i = 0; i < words; i++) capture->stack[i] = stack[i];
  capture->words = words;
}
