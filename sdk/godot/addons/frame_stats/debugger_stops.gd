## Tells when Godot's own debugger has stopped the game, so that the stop is a gap and not a hitch.

## Every command that resumes the game from the editor sets the debugger's depth to -1 or more. The depth has no
## effect unless the user is stepping, so a lower one marks "not stopped since".
const UNTOUCHED_DEPTH := -2

var _is_editor_attached := false
## Absent unless the game runs under the terminal's debugger.
var _listener: RefCounted


## The terminal's debugger (godot -d) calls [param on_stop] as soon as it stops the game.
func start(on_stop: Callable) -> void:
	if not EngineDebugger.is_active():
		return
	# Only the terminal's debugger has a profiler of this name.
	_is_editor_attached = not EngineDebugger.has_profiler("scripts")
	if _is_editor_attached:
		EngineDebugger.set_depth(UNTOUCHED_DEPTH)
	elif ClassDB.class_exists("Logger"):
		# Logger came with Godot 4.5, so an older Godot must never compile that script or see these calls.
		var script: Script = get_script()
		var listener_script: GDScript = load(script.resource_path.get_base_dir().path_join("stop_listener.gd"))
		_listener = listener_script.new(on_stop)
		OS.call("add_logger", _listener)


func stop() -> void:
	if _listener:
		OS.call("remove_logger", _listener)
		_listener = null


## Whether the editor has stopped and resumed the game since the last call.
func take_editor_stop() -> bool:
	if not _is_editor_attached or EngineDebugger.get_depth() == UNTOUCHED_DEPTH:
		return false
	EngineDebugger.set_depth(UNTOUCHED_DEPTH)
	return true
