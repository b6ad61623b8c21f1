static inline frame_stats_zone frame_stats_zone_at(const char *name, const char *file, size_t file_length,
                                                   int line) {
  return frame_stats_zone_begin(name, name ? strlen(name) : 0, file, file_length, line);
}

#define FRAME_STATS_ZONE_BEGIN(name) frame_stats_zone_at(name, __FILE__, sizeof __FILE__ - 1, __LINE__)

#define FRAME_STATS_JOIN(a, b) a##b
#define FRAME_STATS_VARIABLE(line) FRAME_STATS_JOIN(frame_stats_zone_, line)

#ifdef __cplusplus
class frame_stats_scope {
 public:
  explicit frame_stats_scope(frame_stats_zone zone) : zone_(zone) {}
  frame_stats_scope(const frame_stats_scope &) = delete;
  frame_stats_scope &operator=(const frame_stats_scope &) = delete;
  ~frame_stats_scope() { frame_stats_zone_end(zone_); }

 private:
  frame_stats_zone zone_;
};

#define FRAME_STATS_ZONE(name) frame_stats_scope FRAME_STATS_VARIABLE(__LINE__)(FRAME_STATS_ZONE_BEGIN(name))
#elif defined(__GNUC__) || defined(__clang__)
static inline void frame_stats_scope_end(const frame_stats_zone *zone) {
  frame_stats_zone_end(*zone);
}

#define FRAME_STATS_ZONE(name)                                                                              \
  __attribute__((cleanup(frame_stats_scope_end), unused)) frame_stats_zone FRAME_STATS_VARIABLE(__LINE__) = \
      FRAME_STATS_ZONE_BEGIN(name)
#endif
