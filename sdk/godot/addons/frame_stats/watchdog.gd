## Watches the frame under way from the server's thread. It reports a frame that will not end, and passes on what
## the system's clocks say once the frames that they cover have ended.

const Limits := preload("limits.gd")
const Mailbox := preload("mailbox.gd")
const ThreadClocks := preload("thread_clocks.gd")

const FREEZE_NOTICE_EVERY_USEC := 250_000
## A process that is stopped for longer was suspended on purpose, and no player saw that frame.
const LONG_STOP_USEC := 10_000_000

var _clocks := ThreadClocks.new()
## Readings of the clocks that reach into the frame under way.
var _readings: Array[Dictionary] = []
var _frame_start := Mailbox.NO_FRAME
## How long the whole process has been stopped during the frame under way.
var _stopped_usec := 0
## A time inside a long stop whose frame has not ended yet, or 0.
var _long_stop_at := 0
var _freeze_told_at := 0


## [param messages] are what the game has posted, and [param frame_start] is that of the frame under way after them.
## This adds its own notices to them. After a look that [param is_last], the game says no more.
func look(messages: Array, frame_start: int, now: int, is_last: bool) -> void:
	if frame_start != _frame_start or frame_start == Mailbox.NO_FRAME:
		_frame_start = frame_start
		_stopped_usec = 0
		messages.append_array(_readings)
		_readings.clear()
	for reading in _clocks.read(now):
		_take_reading(reading)
	if _readings.size() > Limits.WAITING_READINGS:
		messages.push_back(_readings.pop_front())
	if _long_stop_at > 0:
		_make_gap(messages)
	var is_frozen := frame_start != Mailbox.NO_FRAME and now - frame_start - _stopped_usec >= Limits.FREEZE_AFTER_USEC
	if is_frozen and (is_last or now - _freeze_told_at >= FREEZE_NOTICE_EVERY_USEC):
		_freeze_told_at = now
		messages.push_back({"type": "freeze", "when": frame_start, "duration": now - frame_start})


func _take_reading(reading: Dictionary) -> void:
	if reading["type"] == "stall":
		var start: int = reading["when"]
		var duration: int = reading["duration"]
		if start + duration > _frame_start:
			_stopped_usec += duration
		if duration > LONG_STOP_USEC:
			_long_stop_at = start + (duration >> 1)
			return
	_readings.push_back(reading)


## Puts a pause in the place of the frame that held the long stop, once that frame has ended.
func _make_gap(messages: Array) -> void:
	for at in messages.size():
		var message: Variant = messages[at]
		if message is Array and message[0] <= _long_stop_at and _long_stop_at < message[0] + message[1]:
			messages[at] = {"type": "pause", "reason": "sleep"}
	if _frame_start > _long_stop_at:
		_long_stop_at = 0
