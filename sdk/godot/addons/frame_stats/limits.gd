## The protocol's limits, and this addon's own.

const NAME_LENGTH := 128
const TEXT_LENGTH := 1024
const VIEWER_LINE_LENGTH := 8192
const VIEWER_LINES_PER_SECOND := 500
const VIEWERS := 128
const BACKLOG_LENGTH := 1 << 20
const ZONES_PER_FRAME := 256
const ZONE_NAMES := 128
const COUNTERS := 32
const CONTROLS := 256
const WARNINGS := 16
const FREEZE_AFTER_USEC := 500_000
const WAITING_MESSAGES := 1 << 15
const WAITING_COMMANDS := 512
## Readings of the system's clocks that wait for their frame to end. Past a minute of them, the oldest go ahead of it.
const WAITING_READINGS := 1200
