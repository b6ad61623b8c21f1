extends Node
## Serves the game's frame times to VS Code and to the frame-stats command.
##
## Frames, the engine's phases, GPU time and monitors need no call. In a release export, on the web, and on any
## thread but the main one, every call does nothing.

const Controls := preload("controls.gd")
const Limits := preload("limits.gd")
const Mailbox := preload("mailbox.gd")
const Monitors := preload("monitors.gd")
const Server := preload("server.gd")
const Settings := preload("settings.gd")
const Track := preload("track.gd")

const LAST_PRIORITY := 0x7fffffff

## The port that is served, or 0.
var port := 0

var _server: Server
var _mailbox := Mailbox.new()
var _track := Track.new(_mailbox)
var _controls := Controls.new(_mailbox)
var _monitors := Monitors.new(_track)
## The engine's own zone that is under way.
var _phase := Track.NO_ZONE
var _is_in_physics := false


## Ends when [method end] is called or nothing refers to it, and with its frame at the latest.
class Zone:
	var _track: Track
	var _handle := Track.NO_ZONE

	func end() -> void:
		if _track:
			_track.end_zone(_handle)

	func _notification(what: int) -> void:
		# By now the object's own methods cannot be called.
		if what == NOTIFICATION_PREDELETE and _track:
			_track.end_zone(_handle)


## Times the rest of the scope: [code]var _zone := FrameStats.zone("pathfinding")[/code]
func zone(zone_name: String) -> Zone:
	var result := Zone.new()
	if not _is_live():
		return result
	if _track.learn_zone(zone_name):
		var stack := get_stack()
		if stack.size() > 1:
			var caller: Dictionary = stack[1]
			_track.place_zone(zone_name, caller)
	result._track = _track
	result._handle = _track.begin_zone(zone_name)
	return result


## Makes the counter a level, which holds its value from frame to frame.
func set_counter(counter_name: String, value: float) -> void:
	if _is_live():
		_track.set_counter(counter_name, value)


## A counter that is only ever added to starts each frame at zero.
func add_counter(counter_name: String, amount := 1.0) -> void:
	if _is_live():
		_track.add_counter(counter_name, amount)


func mark(label: String) -> void:
	if _is_live():
		_mailbox.post_mark(label)


## Abandons the frame under way. The time until the next one is a gap: call it before loading a scene.
func pause() -> void:
	if _is_live():
		_track.pause()


## Lets viewers change a property that is a float, an int, a bool, a String or a Color. [param options] may hold
## [code]min[/code], [code]max[/code], [code]step[/code] and [code]choices[/code]. It is withdrawn when
## [param target] is freed.
func control(control_name: String, target: Object, property: NodePath, options := {}) -> void:
	if _is_live():
		_controls.bind(control_name, target, property, options)


## A button. [param run] is called between frames.
func action(action_name: String, run: Callable) -> void:
	if _is_live():
		_controls.add_action(action_name, run)


## Withdraws a control or an action.
func remove(control_name: String) -> void:
	if _is_live():
		_controls.remove(control_name)


func _enter_tree() -> void:
	if not OS.is_debug_build() or OS.has_feature("web") or not Settings.read("enabled"):
		process_mode = PROCESS_MODE_DISABLED
		return
	process_mode = PROCESS_MODE_ALWAYS
	process_priority = LAST_PRIORITY
	_server = Server.new(_mailbox)
	port = _server.start()
	get_tree().physics_frame.connect(_on_physics_frame)
	get_tree().process_frame.connect(_on_process_frame)
	if not Monitors.has_render_thread():
		RenderingServer.frame_pre_draw.connect(_on_pre_draw)
		RenderingServer.frame_post_draw.connect(_on_post_draw)


func _exit_tree() -> void:
	if _server:
		_server.stop()
		_server = null


func _notification(what: int) -> void:
	if what == NOTIFICATION_APPLICATION_PAUSED:
		pause()


func _is_live() -> bool:
	return _server != null and OS.get_thread_caller_id() == OS.get_main_thread_id()


# The engine's loop runs any number of physics steps, then processes, then draws. A frame begins with the first
# of those, by the real clock: `delta` is smoothed, scaled and clamped.
func _next_frame() -> void:
	if _mailbox.is_viewed:
		_monitors.read(get_viewport().get_viewport_rid())
	_track.next_frame()
	_controls.attend()


func _enter_phase(phase_name: String) -> void:
	_track.end_zone(_phase)
	_track.learn_zone(phase_name)
	_phase = _track.begin_zone(phase_name)


func _on_physics_frame() -> void:
	if _is_in_physics:
		return
	_is_in_physics = true
	_next_frame()
	_enter_phase("Godot physics")


func _on_process_frame() -> void:
	if not _is_in_physics:
		_next_frame()
	_is_in_physics = false
	_enter_phase("Godot process")


func _process(_delta: float) -> void:
	_end_process.call_deferred()


func _end_process() -> void:
	_track.end_zone(_phase)
	_track.end_work()


# Drawing includes the wait for the display, so it is a zone, and only its measured part is work.
func _on_pre_draw() -> void:
	_track.end_work()
	_enter_phase("Godot draw")


func _on_post_draw() -> void:
	_track.end_zone(_phase)
