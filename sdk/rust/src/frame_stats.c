#define FRAME_STATS_IMPLEMENTATION
#include "frame_stats.h"
