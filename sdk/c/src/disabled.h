// No argument is evaluated, and none counts as unused.
#define FST_SKIP(argument) (0 ? ((void)(argument), 0) : 0)

// A bare 0 would be warned of where the result is not used.
#ifdef __GNUC__
static inline int frame_stats_nothing(int zero) __attribute__((always_inline));
#endif
static inline int frame_stats_nothing(int zero) {
  return zero;
}

#define frame_stats_start(options) frame_stats_nothing(FST_SKIP(options))
#define frame_stats_stop() ((void)0)
#define frame_stats_frame() ((void)0)
#define frame_stats_begin() ((void)0)
#define frame_stats_end() ((void)0)
#define frame_stats_record(when_ms, duration_ms) ((void)(FST_SKIP(when_ms) + FST_SKIP(duration_ms)))
#define frame_stats_pause() ((void)0)
#define frame_stats_gpu(duration_ms, frames_ago) ((void)(FST_SKIP(duration_ms) + FST_SKIP(frames_ago)))
#define frame_stats_thread(name) frame_stats_nothing(FST_SKIP(name))
#define FRAME_STATS_ZONE(name) ((void)(FST_SKIP(name)))
#define FRAME_STATS_ZONE_BEGIN(name) frame_stats_nothing(FST_SKIP(name))
#define frame_stats_zone_begin(name, name_length, file, file_length, line)                              \
  frame_stats_nothing(FST_SKIP(name) + FST_SKIP(name_length) + FST_SKIP(file) + FST_SKIP(file_length) + \
                      FST_SKIP(line))
#define frame_stats_zone_end(zone) ((void)(FST_SKIP(zone)))
#define frame_stats_counter_set(name, value) ((void)(FST_SKIP(name) + FST_SKIP(value)))
#define frame_stats_counter_add(name, amount) ((void)(FST_SKIP(name) + FST_SKIP(amount)))
#define frame_stats_mark(label) ((void)(FST_SKIP(label)))
#define frame_stats_control_float(name, value, options) \
  ((void)(FST_SKIP(name) + FST_SKIP(value) + FST_SKIP(options)))
#define frame_stats_control_double(name, value, options) \
  ((void)(FST_SKIP(name) + FST_SKIP(value) + FST_SKIP(options)))
#define frame_stats_control_int(name, value, options) \
  ((void)(FST_SKIP(name) + FST_SKIP(value) + FST_SKIP(options)))
#define frame_stats_control_bool(name, value, options) \
  ((void)(FST_SKIP(name) + FST_SKIP(value) + FST_SKIP(options)))
#define frame_stats_control_color(name, value, options) \
  ((void)(FST_SKIP(name) + FST_SKIP(value) + FST_SKIP(options)))
#define frame_stats_control_text(name, value, size, options) \
  ((void)(FST_SKIP(name) + FST_SKIP(value) + FST_SKIP(size) + FST_SKIP(options)))
#define frame_stats_control_choice(name, index, choices, count, options) \
  ((void)(FST_SKIP(name) + FST_SKIP(index) + FST_SKIP(choices) + FST_SKIP(count) + FST_SKIP(options)))
#define frame_stats_action(name, run, user) ((void)(FST_SKIP(name) + FST_SKIP(run) + FST_SKIP(user)))
#define frame_stats_remove(name) ((void)(FST_SKIP(name)))
