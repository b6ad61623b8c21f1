// The game's threads store numbers in rings. A thread of our own polls them, and does all the rest. The two
// share no lock, and what they share is static, so a call that races frame_stats_stop() finds nothing freed.
// Each part uses only those before it. Private names begin with fst_.

#include <float.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bounds.h"
#include "system/basics.h"
#ifdef _WIN32
#include "system/windows.h"
#else
#include "system/posix.h"
#endif
#include "system/sockets.h"
#include "system/thread_clocks.h"

#include "game/run.h"
#include "game/names.h"
#include "game/counters.h"
#include "game/marks.h"
#include "game/controls.h"
#include "game/track.h"

#include "server/text.h"
#include "server/reader.h"
#include "server/viewers.h"
#include "server/controls.h"
#include "server/requests.h"

#include "sampling/types.h"
#if defined(__linux__) && defined(__x86_64__)
#include "sampling/linux_system.h"
#include "sampling/linux_modules.h"
#include "sampling/linux_rules.h"
#include "sampling/linux_events.h"
#include "sampling/linux_signal_stack.h"
#include "sampling/linux_timers.h"
#include "sampling/linux_probe.h"
#elif defined(_WIN32) && (defined(__x86_64__) || defined(_M_X64))
#include "sampling/windows_modules.h"
#include "sampling/windows_rules.h"
#include "sampling/windows_probe.h"
#else
#include "sampling/unsupported.h"
#endif
#include "sampling/unwind.h"
#include "sampling/lanes.h"
#include "sampling/threads.h"
#include "sampling/stacks.h"
#include "sampling/profile.h"
#include "sampling/sampler.h"

#include "server/usage.h"
#include "server/stops.h"
#include "server/watchdog.h"
#include "server/encoder.h"
#include "server/serve.h"

#include "game/callers.h"
#include "game/ownership.h"
#include "game/frames.h"
#include "game/zones.h"
#include "game/lifetime.h"
