## Reads what Linux says of the main thread, from the server's thread: how long it ran, how long it waited for a
## core, and when the whole process was stopped. On other systems it says nothing. Times are in microseconds.

const STRETCH_USEC := 50_000
## A silence of the server's thread this long, in which the main thread did nothing either, is a stop.
const MIN_STOP_USEC := 250_000

## The main thread's id is that of the process.
var _path := "/proc/self/task/%d/schedstat" % OS.get_process_id()
var _has_clocks := FileAccess.file_exists(_path)
var _read_at := 0
var _ran := 0
var _queued := 0


## Gives the messages that cover the time since the last reading. The first reading only sets the start.
func read(now: int) -> Array[Dictionary]:
	var notices: Array[Dictionary] = []
	if not _has_clocks or now - _read_at < STRETCH_USEC:
		return notices
	var file := FileAccess.open(_path, FileAccess.READ)
	var nanoseconds := file.get_line().split_floats(" ") if file else PackedFloat64Array()
	# A kernel that keeps no such statistics gives zeros.
	if nanoseconds.size() < 2 or nanoseconds[0] == 0:
		return notices
	var length := now - _read_at
	var ran := roundi(nanoseconds[0] / 1000) - _ran
	var queued := roundi(nanoseconds[1] / 1000) - _queued
	if _read_at > 0:
		notices.push_back({"type": "usage", "when": _read_at, "stretches": [length, ran, queued]})
		var stopped := length - 2 * STRETCH_USEC - ran - queued
		if stopped >= MIN_STOP_USEC:
			notices.push_back({"type": "stall", "kind": "system", "when": _read_at + STRETCH_USEC, "duration": stopped})
	_read_at = now
	_ran += ran
	_queued += queued
	return notices
