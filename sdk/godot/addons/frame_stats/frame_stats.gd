extends Node
## Serves the game's frame times to VS Code and to the frame-stats command.
##
## Frames, the engine's phases, GPU time and monitors need no call. In a release export, on the web, and on any
## thread but the main one, every call does nothing.

const Controls := preload("controls.gd")
const EngineLoop := preload("engine_loop.gd")
const Mailbox := preload("mailbox.gd")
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
var _loop := EngineLoop.new(_mailbox, _track, _controls)


## A zone ends when [method end] is called or when nothing refers to it, and with its frame at the latest.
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
	_loop.follow(get_tree())


func _exit_tree() -> void:
	if _server:
		_loop.leave()
		_server.stop()
		_server = null


func _process(_delta: float) -> void:
	_loop.on_nodes_processed()


func _notification(what: int) -> void:
	if what == NOTIFICATION_APPLICATION_PAUSED:
		pause()


func _is_live() -> bool:
	return _server != null and OS.get_thread_caller_id() == OS.get_main_thread_id()
