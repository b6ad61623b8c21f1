// Sampling. The game's thread is held only for as long as it takes to copy three registers and the top of its
// stack. Our thread unwinds the copy by the tables that compilers write for exceptions, so the game needs no
// frame pointers. It reads those tables through the system, which refuses a bad address rather than crashing,
// and it calls neither the loader nor the system's unwinder, whose locks the game may hold.

enum { FST_SAMPLE_EVERY_MS = 4 };

typedef struct {
  // When it was taken, by fst_now(), and how much time before then it stands for.
  fst_int time, length;
  bool waiting;
  // Whether `length` is known to have been spent here, however long it is.
  bool timed;
  // `fp` is 0 if it is not known.
  uint64_t pc, sp, fp;
  size_t words;
  uint64_t stack[FST_MAX_COPIED_STACK_BYTES / 8];
} fst_capture;

// A program or a library, as it is loaded.
typedef struct {
  bool loaded;
  // Its code lies between these, at `bias` more than the addresses in its file.
  uint64_t start, end, bias;
  // Where its table of functions is, and how many that has.
  uint64_t table, functions;
  // When its file was last written, in epoch milliseconds, or 0 if the file is no longer the one that was
  // loaded.
  fst_int modified_at_ms;
  uint64_t fingerprint;
  // Empty for code that was made at run time.
  char path[FST_MAX_TEXT_LENGTH + 1];
} fst_module;

typedef enum { FST_NO_CALLER, FST_FROM_SP, FST_FROM_FP } fst_base;

// How to get from an address to its caller. The caller's stack pointer is a register plus `offset`, and the
// return address lies just below it.
typedef struct {
  fst_base base;
  int offset;
  // If `saves_fp`, where the caller's frame pointer is, from the caller's stack pointer.
  bool saves_fp;
  int fp_offset;
  // How far the frame pointer is above the stack pointer, or -1 if that is not known.
  int fp_above_sp;
} fst_rule;

// A module's index above an address in its file.
typedef uint64_t fst_call;
enum { FST_ADDRESS_BITS = 48 };

typedef struct {
  // On the stream's clock.
  fst_int when, length;
  bool waiting, timed;
  int depth;
  // Innermost first.
  fst_call calls[FST_MAX_SAMPLE_DEPTH];
} fst_sample;

static void fst_keep_capture(const fst_capture *capture);
