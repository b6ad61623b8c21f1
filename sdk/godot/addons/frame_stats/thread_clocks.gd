## Reads what Linux says of the main thread, from the server's thread: how long it ran, how long it waited for a
## core, and when the whole process was stopped. On other systems it says nothing. Times are in microseconds.

const STRETCH_USEC := 50_000
## If the server's thread is this late, and neither it nor the main thread wanted a core meanwhile, both were stopped.
const MIN_STOP_USEC := 250_000
const OWN_PATH := "/proc/thread-self/schedstat"

## The main thread's id is that of the process.
var _main_path := "/proc/self/task/%d/schedstat" % OS.get_process_id()
var _has_clocks := FileAccess.file_exists(_main_path)
var _read_at := 0
## Each is a thread's time on a core and its time waiting for one, as last read.
var _main: Array[int] = []
var _own: Array[int] = []


## Gives the messages that cover the time since the last reading. The first reading only sets the start.
func read(now: int) -> Array[Dictionary]:
	var notices: Array[Dictionary] = []
	if not _has_clocks or now - _read_at < STRETCH_USEC:
		return notices
	var main := _times_in(_main_path)
	var own := _times_in(OWN_PATH)
	# A kernel that keeps no such statistics gives zeros.
	if main[0] == 0:
		return notices
	if _read_at > 0:
		var length := now - _read_at
		var ran := main[0] - _main[0]
		var queued := main[1] - _main[1]
		notices.push_back({"type": "usage", "when": _read_at, "stretches": [length, ran, queued]})
		var stopped := length - 2 * STRETCH_USEC - maxi(ran + queued, own[0] + own[1] - _own[0] - _own[1])
		if stopped >= MIN_STOP_USEC:
			notices.push_back({"type": "stall", "kind": "system", "when": _read_at + STRETCH_USEC, "duration": stopped})
	_read_at = now
	_main = main
	_own = own
	return notices


static func _times_in(path: String) -> Array[int]:
	var file := FileAccess.open(path, FileAccess.READ)
	var nanoseconds := file.get_line().split_floats(" ") if file else PackedFloat64Array()
	if nanoseconds.size() < 2:
		return [0, 0]
	return [roundi(nanoseconds[0] / 1000), roundi(nanoseconds[1] / 1000)]
