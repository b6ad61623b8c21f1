## One connection. If it falls behind, it alone loses frames, and is told how many.

const Limits := preload("limits.gd")

const NEWLINE := 10

var is_gone := false
var is_greeted := false
var is_behind := false

# The socket is never polled once it is connected: polling would close a peer that has closed its half, as `nc` does.
var _peer: StreamPeerTCP
## What the socket has not taken yet. It always ends with a whole line.
var _backlog := PackedByteArray()
var _dropped_frames := 0
var _unread := PackedByteArray()
var _second_began := 0
var _lines_in_second := 0


static func to_lines(messages: Array) -> PackedByteArray:
	var lines := PackedStringArray()
	for message: Variant in messages:
		lines.push_back(JSON.stringify(message, "", false) + "\n")
	return "".join(lines).to_utf8_buffer()


func _init(peer: StreamPeerTCP) -> void:
	_peer = peer
	_peer.set_no_delay(true)


## [param lines] account for [param frames] of the game's frames.
func send(lines: PackedByteArray, frames := 0) -> void:
	is_behind = is_behind or _backlog.size() > Limits.BACKLOG_LENGTH
	if is_behind:
		_dropped_frames += frames
	else:
		_backlog.append_array(lines)
	flush()


func tell_error(message: String, control_name: Variant = null) -> void:
	var notice := {"type": "error", "message": message}
	if control_name is String:
		notice["name"] = str(control_name).left(Limits.NAME_LENGTH)
	send(to_lines([notice]))


## Gives whether nothing is left to send.
func flush() -> bool:
	if not is_gone and not _backlog.is_empty():
		var result := _peer.put_partial_data(_backlog)
		var sent: int = result[1]
		is_gone = result[0] != OK
		if sent > 0:
			_backlog = _backlog.slice(sent)
	return is_gone or _backlog.is_empty()


func catch_up(definitions: Array) -> void:
	if _dropped_frames > 0:
		_backlog.append_array(to_lines([{"type": "dropped", "frames": _dropped_frames}]))
	_backlog.append_array(to_lines(definitions))
	is_behind = false
	_dropped_frames = 0


## Gives the requests that have come since the last call.
func read() -> Array[Dictionary]:
	var requests: Array[Dictionary] = []
	var available := 0 if is_gone else mini(_peer.get_available_bytes(), 1 << 16)
	if available <= 0:
		return requests
	var bytes: PackedByteArray = _peer.get_partial_data(available)[1]
	_unread.append_array(bytes)
	var from := 0
	while not is_gone:
		var end := _unread.find(NEWLINE, from)
		if (end if end >= 0 else _unread.size()) - from > Limits.VIEWER_LINE_LENGTH:
			_dismiss("A line is longer than %d bytes." % Limits.VIEWER_LINE_LENGTH)
		elif end < 0:
			break
		else:
			_read_line(_unread.slice(from, end).get_string_from_utf8(), requests)
			from = end + 1
	_unread = _unread.slice(from)
	return requests


func _read_line(line: String, requests: Array[Dictionary]) -> void:
	var json := JSON.new()
	var is_object := json.parse(line) == OK and json.data is Dictionary
	var request: Dictionary = json.data if is_object else {}
	if not is_greeted:
		# A web page can make a browser POST to this port, but cannot choose the first line.
		is_greeted = is_same(request.get("type"), "hello") and request.get("protocol") is float
		is_gone = not is_greeted
	elif _is_over_rate():
		_dismiss("More than %d lines came in a second." % Limits.VIEWER_LINES_PER_SECOND)
	elif not is_object:
		tell_error("A line is not a JSON object.")
	elif ["set", "run"].has(request.get("type")):
		requests.push_back(request)


func _is_over_rate() -> bool:
	if Time.get_ticks_msec() - _second_began >= 1000:
		_second_began = Time.get_ticks_msec()
		_lines_in_second = 0
	_lines_in_second += 1
	return _lines_in_second > Limits.VIEWER_LINES_PER_SECOND


func _dismiss(reason: String) -> void:
	if is_greeted:
		tell_error(reason + " The connection is closed.")
	is_gone = true
