// The type of every time, in nanoseconds, and of every value that threads share.
typedef long long fst_int;

#define FST_MS 1000000LL
#define FST_SECOND 1000000000LL
#define FST_SERVER_THREAD_NAME "frame-stats"
#define FST_COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

#if defined(__GNUC__) || defined(__clang__)
#define fst_load(shared) __atomic_load_n(shared, __ATOMIC_ACQUIRE)
#define fst_store(shared, value) __atomic_store_n(shared, value, __ATOMIC_RELEASE)
#define fst_exchange(shared, value) __atomic_exchange_n(shared, value, __ATOMIC_ACQ_REL)
#define fst_replace(shared, old, value) __sync_bool_compare_and_swap(shared, old, value)
#else
#define fst_load(shared) ReadAcquire64(shared)
#define fst_store(shared, value) WriteRelease64(shared, value)
#define fst_exchange(shared, value) InterlockedExchange64(shared, value)
#define fst_replace(shared, old, value) (InterlockedCompareExchange64(shared, value, old) == (old))
#endif

static fst_int fst_min(fst_int a, fst_int b) {
  return a < b ? a : b;
}

static fst_int fst_max(fst_int a, fst_int b) {
  return a > b ? a : b;
}

static uint64_t fst_hash(uint64_t value) {
  return (value * 0x9e3779b97f4a7c15u) >> 32;
}

static fst_int fst_bits_of(double value) {
  fst_int bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

static double fst_real_of(fst_int bits) {
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

// By its bits, since games are built with -ffast-math, under which isfinite() is always true.
static bool fst_is_finite(double value) {
  return ((uint64_t)fst_bits_of(value) >> 52 & 0x7ff) != 0x7ff;
}

// How much of a text fits in `most` bytes, with no character cut in two.
static size_t fst_fitting(const char *text, size_t length, size_t most) {
  if (length <= most) return length;
  while (most > 0 && (text[most] & 0xc0) == 0x80) most--;
  return most;
}

static void fst_copy_bytes(char *to, size_t size, const char *from, size_t length) {
  length = fst_fitting(from, length, size - 1);
  if (length > 0) memcpy(to, from, length);
  to[length] = 0;
}

static void fst_copy(char *to, size_t size, const char *from) {
  fst_copy_bytes(to, size, from, from ? strlen(from) : 0);
}

static const char *fst_base_name(const char *path) {
  const char *name = path;
  for (; *path; path++) {
    if (*path == '/' || *path == '\\') name = path + 1;
  }
  return name;
}

// What the system calls: the body of our thread, and the end of a thread that has called us.
static void fst_serve(void);
static void fst_release_caller(void *caller);
