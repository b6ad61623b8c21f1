## The frame under way on the main thread. Times are in microseconds.

const Limits := preload("limits.gd")
const Mailbox := preload("mailbox.gd")

const NO_ZONE := -1
const TOO_MANY_NAMES := "There are too many names of zones or counters."

var _mailbox: Mailbox
var _start := Mailbox.NO_FRAME
var _work := 0
## The starts of the last few frames since a gap, newest first.
var _recent_starts: Array[int] = []

## From the game's name for a zone to the name that is sent, which may be cut short.
var _zone_names := {}
## The frame's zones, each as [name, offset, duration].
var _zones: Array[Array] = []
## The zones that have not ended, as indexes into _zones, outermost first.
var _open: Array[int] = []
## The handle of _zones[0]. Handles are never used again, so one from an earlier frame matches nothing.
var _first_handle := 0
var _zones_dropped := 0

var _counters := {}
## The counters that are only added to, each with the zero at which it starts a frame.
var _tallies := {}


func _init(mailbox: Mailbox) -> void:
	_mailbox = mailbox


func next_frame() -> void:
	var now := Time.get_ticks_usec()
	if _start != Mailbox.NO_FRAME:
		_close_zones(0, now)
		var detail := {"zones": _zones, "counters": _counters.duplicate()}
		if _work > 0:
			detail["work"] = mini(_work, now - _start)
		if _zones_dropped > 0:
			detail["zonesDropped"] = _zones_dropped
		_mailbox.post_frame([_start, now - _start, detail], now)
		_recent_starts.push_front(_start)
		_recent_starts.resize(mini(_recent_starts.size(), 8))
	else:
		_mailbox.set_frame_start(now)
	_begin(now)


## Abandons the frame under way. [param reason] is one of the protocol's, or empty.
func pause(reason := "") -> void:
	if _start == Mailbox.NO_FRAME:
		return
	_mailbox.set_frame_start(Mailbox.NO_FRAME)
	_mailbox.post({"type": "pause", "reason": reason} if reason else {"type": "pause"})
	_recent_starts.clear()
	_begin(Mailbox.NO_FRAME)


## The start of the frame under way, or Mailbox.NO_FRAME.
func frame_start() -> int:
	return _start


func end_work() -> void:
	_work = Time.get_ticks_usec() - _start


func add_work(duration: int) -> void:
	_work += duration


## Sends the GPU time of the frame that ended [param frames_ago] before the one under way.
func add_gpu_time(duration: int, frames_ago: int) -> void:
	if frames_ago >= 1 and frames_ago <= _recent_starts.size():
		_mailbox.post({"type": "gpu", "when": _recent_starts[frames_ago - 1] + 1, "duration": duration})


## Gives true if the name is new and there is room for it.
func learn_zone(zone_name: String) -> bool:
	if _zone_names.has(zone_name):
		return false
	if _zone_names.size() >= Limits.ZONE_NAMES:
		_mailbox.warn(TOO_MANY_NAMES)
		return false
	_zone_names[zone_name] = zone_name.left(Limits.NAME_LENGTH)
	return true


## [param caller] is an entry of get_stack().
func place_zone(zone_name: String, caller: Dictionary) -> void:
	var source: String = caller["source"]
	var site := {"name": caller["function"], "url": source.trim_prefix("res://"), "line": caller["line"], "column": 1}
	_mailbox.declare({"type": "zone", "name": _zone_names[zone_name], "site": site})


func begin_zone(zone_name: String) -> int:
	if _start == Mailbox.NO_FRAME or not _zone_names.has(zone_name):
		return NO_ZONE
	if _zones.size() >= Limits.ZONES_PER_FRAME:
		_zones_dropped += 1
		return NO_ZONE
	_open.push_back(_zones.size())
	_zones.push_back([_zone_names[zone_name], Time.get_ticks_usec() - _start, 0])
	return _first_handle + _zones.size() - 1


## Ends a zone, and any zone that was left open inside it.
func end_zone(handle: int) -> void:
	var depth := _open.rfind(handle - _first_handle)
	if depth >= 0:
		_close_zones(depth, Time.get_ticks_usec())


func set_counter(counter_name: String, value: float) -> void:
	if _fits(counter_name, value):
		_counters[counter_name] = value
		_tallies.erase(counter_name)


func add_counter(counter_name: String, amount: float) -> void:
	if not _fits(counter_name, amount):
		return
	if not _counters.has(counter_name):
		_tallies[counter_name] = 0.0
	_counters[counter_name] = _counters.get(counter_name, 0.0) + amount


func _fits(counter_name: String, value: float) -> bool:
	if _counters.size() < Limits.COUNTERS or _counters.has(counter_name):
		return is_finite(value)
	_mailbox.warn(TOO_MANY_NAMES)
	return false


func _close_zones(depth: int, now: int) -> void:
	while _open.size() > depth:
		var zone: Array = _zones[_open.pop_back()]
		zone[2] = now - _start - zone[1]


func _begin(start: int) -> void:
	_start = start
	_first_handle += _zones.size()
	# The old array now belongs to the server's thread.
	_zones = []
	_open.clear()
	_zones_dropped = 0
	_work = 0
	_counters.merge(_tallies, true)
