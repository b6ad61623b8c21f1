// Sampling. A thread is held only for as long as it takes to copy three registers and the top of its stack.
// Our thread unwinds the copy by the tables that compilers write for exceptions, so the game needs no frame
// pointers. Stacks and tables are read through the system, which refuses a bad address rather than crashing.
// Our thread calls neither the loader nor the system's unwinder, whose locks the game may hold.

// While it samples, our thread looks at every other thread this often.
enum { FST_LOOK_EVERY_MS = 4 };

// A thread's registers and stack at one moment.
typedef struct {
  // The system's id of the thread, and the moment by fst_now().
  fst_int thread, time;
  bool is_waiting;
  // The time that a sample usually stands for, and the time that this one does. A wait may leave both 0.
  fst_int interval, weight;
  // `fp` is 0 if it is not known.
  uint64_t pc, sp, fp;
  // Whether the stack may go on beyond the words that were copied.
  bool is_cut;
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

// The high bits are the index of a module, and the low bits are an address in that module's file.
typedef uint64_t fst_call;
enum { FST_ADDRESS_BITS = 48 };

// A capture that has been unwound. Its times are on the stream's clock.
typedef struct {
  fst_int when;
  // The stretch around `when` that the sample stands for. That of a wait reaches as far as the wait may have
  // lasted, and gives way to the samples beside it.
  fst_int from, until;
  bool is_waiting;
  int depth;
  // Innermost first.
  fst_call calls[FST_MAX_SAMPLE_DEPTH];
} fst_sample;

// Each system's part hands what it sees to these, which are in threads.h.
static void fst_note_thread(fst_int id);
static void fst_keep_capture(const fst_capture *capture);
static bool fst_extend_wait(fst_int id, fst_int now);
