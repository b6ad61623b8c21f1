// What we keep for each thread that calls us.

// Its address stands for the thread in a track's `owner`.
typedef struct {
  fst_track *track;
  // When the thread's bid for the game's track began, or 0.
  fst_int bid_at;
  int refused_bids;
} fst_caller;

#ifdef _WIN32

// A table takes the place of a thread-local variable, for which MinGW would take a handle and an index of
// thread-local storage whenever a DLL is loaded, and never give them back.
static struct {
  // The slots from `used` on have never had a thread.
  fst_int used, threads[4 * FST_MAX_THREADS];
  fst_caller callers[4 * FST_MAX_THREADS];
} fst_callers;

// Gives NULL for a thread that has not claimed one.
static fst_caller *fst_own_caller(void) {
  fst_int thread = GetCurrentThreadId();
  for (fst_int slot = 0, used = fst_load(&fst_callers.used); slot < used; slot++) {
    if (fst_load(&fst_callers.threads[slot]) == thread) return &fst_callers.callers[slot];
  }
  return NULL;
}

// Gives NULL if the table is full.
static fst_caller *fst_claim_caller(void) {
  fst_caller *caller = fst_own_caller();
  for (int slot = 0; !caller && slot < FST_COUNT_OF(fst_callers.threads); slot++) {
    (void)fst_replace(&fst_callers.used, slot, slot + 1);
    if (!fst_replace(&fst_callers.threads[slot], 0, GetCurrentThreadId())) continue;
    caller = &fst_callers.callers[slot];
    memset(caller, 0, sizeof *caller);
    fst_release_at_thread_exit(caller);
  }
  return caller;
}

static void fst_free_caller(fst_caller *caller) {
  fst_store(&fst_callers.threads[caller - fst_callers.callers], 0);
}

#else

static __thread fst_caller fst_this_caller;

static fst_caller *fst_own_caller(void) {
  return &fst_this_caller;
}

static fst_caller *fst_claim_caller(void) {
  fst_release_at_thread_exit(&fst_this_caller);
  return &fst_this_caller;
}

static void fst_free_caller(fst_caller *caller) {
  (void)caller;
}

#endif
