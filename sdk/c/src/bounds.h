// The protocol's limits, which docs/limits.md describes. Lengths are in bytes.
enum {
  FST_MAX_NAME_LENGTH = 128,
  FST_MAX_TEXT_LENGTH = 1024,
  FST_MAX_VIEWER_LINE_LENGTH = 8192,
  FST_MAX_ZONES_PER_FRAME = 256,
  FST_MAX_ZONE_NAMES = 128,
  FST_MAX_COUNTERS = 32,
  FST_MAX_THREADS = 8,
  FST_MAX_CONTROLS = 256,
  FST_MAX_CHOICES = 64,
  FST_MAX_STACKS_PER_FRAME = 32,
  FST_MAX_STACK_DEPTH = 24,
  FST_MAX_PROFILE_LENGTH = 30000,
  FST_FREEZE_AFTER_MS = 500,
  // Nor is a frame frozen before it has run for this percentage of the budget.
  FST_FREEZE_AFTER_PERCENT = 150,
  // A frame in which the process was stopped for this long is a gap: the game was not being played.
  FST_GAP_AFTER_STOPPED_MS = 10000,
  FST_MAX_VIEWERS = 128,
  FST_MAX_BACKLOG_LENGTH = 1 << 20,
  FST_MAX_VIEWER_LINES_PER_SECOND = 500
};

// This library's own limits, which docs/native.md describes.
enum {
  FST_RING_RECORDS = 1 << 16,
  FST_MAX_WAITING_MARKS = 256,
  FST_MAX_WAITING_COMMANDS = 512,
  FST_MAX_GPU_FRAMES_AGO = 16,
  FST_MAX_MODULES = 256,
  FST_MAX_COPIED_STACK_BYTES = 1 << 16,
  FST_MAX_SAMPLE_DEPTH = 64,
  FST_MAX_KEPT_SAMPLES = 2048,
  FST_MAX_SAMPLED_THREADS = 128,
  FST_MAX_KEPT_STRETCHES = 512,
  FST_MAX_KEPT_STOPS = 64
};

// How long our thread sleeps between rounds, with no viewer and with one.
enum { FST_ALONE_TICK_MS = 40, FST_VIEWED_TICK_MS = 16 };
