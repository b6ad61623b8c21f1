// `costs PORT`: times the header's calls beside their peers, of which one writes to that port.
// `threads`: shares the same work among eight threads in each frame, in rounds that each begin with a line on stdin.
// Both first print the port that they serve, and wait for a line.
#define FRAME_STATS_IMPLEMENTATION
#include "frame_stats.h"

enum { ROUNDS = 101, CALLS = 1000, FRAMES_PER_ROUND = 30, THREADS = 8 };

static __thread volatile double sink;
static pthread_barrier_t turns;

// Prints the nanoseconds of one call in each round. The rests let our thread empty the ring, so nothing is dropped.
#define TIME(name, before, calls, call)                                       \
  do {                                                                        \
    before;                                                                   \
    fst_int start = fst_now();                                                \
    for (int i = 0; i < calls; i++) call;                                     \
    printf("[\"%s\",%f]\n", name, (double)(fst_now() - start) / calls);       \
    fst_sleep_ms(5);                                                          \
  } while (0)

static void write_frame(fst_socket peer) {
  static fst_int start;
  char line[64];
  fst_int now = fst_now();
  int length = snprintf(line, sizeof line, "[%lld,%lld]\n", start, now - start);
  if (send(peer, line, (size_t)length, 0) != length) exit(1);
  start = now;
}

static void costs(int port) {
  fst_socket peer = fst_connect(port);
  fst_turn_on(peer, IPPROTO_TCP, TCP_NODELAY);
  for (int round = 0; round < ROUNDS; round++) {
    TIME("frame", (void)0, CALLS, frame_stats_frame());
    TIME("line", (void)0, CALLS, write_frame(peer));
    // The frame is inside the timing, since it is what copies the zones to the ring.
    TIME("zone", frame_stats_frame(), CALLS, {
      FRAME_STATS_ZONE("physics");
      if (i % 100 == 99) frame_stats_frame();
    });
    TIME("clocks", (void)0, CALLS, (fst_now(), fst_now()));
  }
}

// A stack of a usual depth, so that there is something to copy.
__attribute__((noinline)) static void work(int depth) {
  volatile char frame[256] = {0};
  if (depth > 0) work(depth - 1);
  for (int i = 0; depth == 0 && i < 1000000; i++) sink = sink * 0.5 + frame[0];
}

static void work_one_frame(void) {
  pthread_barrier_wait(&turns);
  work(30);
  pthread_barrier_wait(&turns);
}

static void *work_for_ever(void *unused) {
  for (;;) work_one_frame();
  return unused;
}

static void threads(void) {
  pthread_t worker;
  pthread_barrier_init(&turns, NULL, THREADS);
  for (int i = 1; i < THREADS; i++) pthread_create(&worker, NULL, work_for_ever, NULL);
  do {
    for (int frame = 0; frame <= FRAMES_PER_ROUND; frame++) {
      frame_stats_frame();
      work_one_frame();
    }
    frame_stats_pause();
  } while (getchar() != EOF);
}

int main(int count, char **args) {
  frame_stats_options options = {0};
  options.port = FRAME_STATS_ANY_PORT;
  options.sampling = 1;
  printf("%d\n", frame_stats_start(&options));
  fflush(stdout);
  getchar();
  if (count > 2) {
    costs(atoi(args[2]));
  } else {
    threads();
  }
}
