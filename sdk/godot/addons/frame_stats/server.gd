## Serves viewers from a thread of its own, which is also how it sees a frame that will not end.

const Definitions := preload("definitions.gd")
const Limits := preload("limits.gd")
const Mailbox := preload("mailbox.gd")
const Settings := preload("settings.gd")
const Viewer := preload("viewer.gd")
const Watchdog := preload("watchdog.gd")

const HOST := "127.0.0.1"
const DEFAULT_PORTS: Array[int] = [6327, 6328, 6329, 6330]
const TICK_MSEC := 20
## Messages are handed on in pieces of this many, so that a slow viewer can be skipped between them.
const PIECE_SIZE := 256
## How long viewers get to read the last frames. A recorder must miss none, so it gets longer.
const GRACE_MSEC := 500
const RECORDER_GRACE_MSEC := 5000

var _mailbox: Mailbox
var _thread := Thread.new()
var _stop := Semaphore.new()
var _listener := TCPServer.new()
var _definitions := Definitions.new()
var _viewers: Array[Viewer] = []
var _recorder: Viewer
var _watchdog := Watchdog.new()


func _init(mailbox: Mailbox) -> void:
	_mailbox = mailbox


## Gives the port that is served, or 0 if none was free.
func start() -> int:
	var target_fps: int = Settings.read("target_fps")
	_definitions.learn({
		"type": "hello",
		"protocol": 1,
		"name": str(ProjectSettings.get_setting("application/config/name")).left(Limits.NAME_LENGTH),
		"unit": "us",
		"targetFps": target_fps if target_fps > 0 else Engine.max_fps if Engine.max_fps > 0 else 60,
		"startedAt": roundi(1000 * Time.get_unix_time_from_system()),
		"root": ProjectSettings.globalize_path("res://"),
		"sampling": false,
	})
	var reason := "To see script functions by name, start the game with Run in Godot, or with frame-stats run."
	_definitions.learn({"type": "unavailable", "what": "samples", "reason": reason})
	var wanted_port: int = Settings.read("port")
	var port := _listen(wanted_port)
	var recorder_port := OS.get_environment("FRAME_STATS_RECORDER_PORT").to_int()
	_mailbox.is_viewed = recorder_port > 0
	_thread.start(_serve.bind(recorder_port))
	return port


## Sends what is left, and frees the port.
func stop() -> void:
	_stop.post()
	_thread.wait_to_finish()


func _listen(wanted: int) -> int:
	for port: int in DEFAULT_PORTS if wanted == 0 else [maxi(wanted, 0)]:
		if _listener.listen(port, HOST) == OK:
			return _listener.get_local_port()
	var taken := "Ports 6327 to 6330 are" if wanted == 0 else "Port %d is" % wanted
	printerr("frame-stats: %s in use. Close the other program, or set frame_stats/port." % taken)
	return 0


func _serve(recorder_port: int) -> void:
	# The game's first frames wait in the mailbox, so the recorder misses none.
	if recorder_port > 0 and recorder_port < 65536:
		_connect_to_recorder(recorder_port)
	while not _stop.try_wait():
		var is_busy := _tell_all(false) > Limits.WAITING_MESSAGES >> 3
		_tend_viewers()
		if not is_busy:
			OS.delay_msec(TICK_MSEC)
	_listener.stop()
	_tell_all(true)
	_see_viewers_off()


func _connect_to_recorder(port: int) -> void:
	var peer := StreamPeerTCP.new()
	peer.connect_to_host(HOST, port)
	while peer.poll() == OK and peer.get_status() == StreamPeerTCP.STATUS_CONNECTING:
		OS.delay_msec(1)
	if peer.get_status() == StreamPeerTCP.STATUS_CONNECTED:
		_recorder = _welcome(peer)


func _welcome(peer: StreamPeerTCP) -> Viewer:
	var viewer := Viewer.new(peer)
	_viewers.push_back(viewer)
	viewer.send(Viewer.to_lines(_definitions.all()))
	return viewer


## Sends all that is waiting, and gives the number of messages.
func _tell_all(is_last: bool) -> int:
	var now := Time.get_ticks_usec()
	var taken := _mailbox.take_messages()
	var messages: Array = taken[0]
	var frame_start: int = taken[1]
	_watchdog.look(messages, frame_start, now, is_last)
	for from in range(0, messages.size(), PIECE_SIZE):
		_broadcast(messages.slice(from, from + PIECE_SIZE))
	return messages.size()


func _broadcast(messages: Array) -> void:
	var frames := 0
	for message: Variant in messages:
		if message is Array:
			frames += 1
			continue
		var notice: Dictionary = message
		frames += notice.get("frames", 0)
		_definitions.learn(notice)
	if _viewers.is_empty():
		return
	var lines := Viewer.to_lines(messages)
	for viewer in _viewers:
		viewer.send(lines, frames)


func _tend_viewers() -> void:
	for viewer in _viewers:
		for request in viewer.read():
			_answer(viewer, request)
		if viewer.flush() and viewer.is_behind:
			viewer.catch_up(_definitions.all())
	_viewers = _viewers.filter(func(viewer: Viewer) -> bool: return not viewer.is_gone)
	while _listener.is_listening() and _listener.is_connection_available():
		var peer := _listener.take_connection()
		if not peer:
			break
		if _viewers.size() < Limits.VIEWERS:
			_welcome(peer)
	_mailbox.is_viewed = not _viewers.is_empty()


func _answer(viewer: Viewer, request: Dictionary) -> void:
	var checked: Variant = _definitions.check(request)
	if checked is String:
		viewer.tell_error(str(checked), request.get("name"))
		return
	var command: Dictionary = checked
	if not _mailbox.pass_command(command):
		viewer.tell_error("The game is not keeping up with changes.", request["name"])


# Closing a socket that has unread input resets it, and loses its last frames. So the recorder's hello is awaited.
func _see_viewers_off() -> void:
	var deadline := Time.get_ticks_msec() + (RECORDER_GRACE_MSEC if _recorder else GRACE_MSEC)
	var is_served := func(viewer: Viewer) -> bool:
		return viewer.flush() and not viewer.is_behind and (viewer.is_greeted or viewer != _recorder)
	while Time.get_ticks_msec() < deadline:
		_tend_viewers()
		if _viewers.all(is_served):
			break
		OS.delay_msec(1)
	_viewers.clear()
	_recorder = null
