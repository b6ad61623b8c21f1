## Reads the engine's monitors and timers, at the end of each frame that a viewer will see.

const Track := preload("track.gd")
const Viewports := preload("viewports.gd")

const EACH_FRAME := {
	"draw calls": Performance.RENDER_TOTAL_DRAW_CALLS_IN_FRAME,
	"primitives": Performance.RENDER_TOTAL_PRIMITIVES_IN_FRAME,
	"nodes": Performance.OBJECT_NODE_COUNT,
	"objects": Performance.OBJECT_COUNT,
}
const MEGABYTES := {
	"memory MB": Performance.MEMORY_STATIC,
	"video memory MB": Performance.RENDER_VIDEO_MEM_USED,
}
## Custom monitors are the game's code, and the engine's own debugger calls them no more often.
const SLOW_EVERY_MSEC := 1000

var _track: Track
var _slow_read_at := -SLOW_EVERY_MSEC
## Absent until a viewer has seen a frame drawn.
var _viewports: Viewports
var _frames_drawn := 0
## The GPU's timers answer this many frames late.
var _gpu_lag := 0


func _init(track: Track) -> void:
	_track = track


## With a render thread, the renderer's signals and timers belong to no known frame, and reading a timer blocks.
static func has_render_thread() -> bool:
	return not RenderingServer.is_on_render_thread()


## Gives the time that drawing the frame took on the CPU, in microseconds, or 0 if that is not known.
func read(tree: SceneTree) -> int:
	for counter_name: String in EACH_FRAME:
		var monitor: Performance.Monitor = EACH_FRAME[counter_name]
		_track.set_counter(counter_name, Performance.get_monitor(monitor))
	if Time.get_ticks_msec() - _slow_read_at >= SLOW_EVERY_MSEC:
		_slow_read_at = Time.get_ticks_msec()
		_read_slow()
	# The timers keep their last values while nothing is drawn.
	if Engine.get_frames_drawn() == _frames_drawn or has_render_thread():
		return 0
	_frames_drawn = Engine.get_frames_drawn()
	return _read_timers(tree)


func _read_slow() -> void:
	for counter_name: String in MEGABYTES:
		var monitor: Performance.Monitor = MEGABYTES[counter_name]
		_track.set_counter(counter_name, snappedf(Performance.get_monitor(monitor) / 1e6, 0.01))
	for id in Performance.get_custom_monitor_names():
		var value: Variant = Performance.get_custom_monitor(id)
		if value is float or value is int:
			var number: float = value
			_track.set_counter(id, number)


func _read_timers(tree: SceneTree) -> int:
	if not _viewports:
		_viewports = Viewports.new()
		_viewports.watch(tree)
		var queue_size: int = ProjectSettings.get_setting("rendering/rendering_device/vsync/frame_queue_size", 2)
		_gpu_lag = queue_size - 1 if RenderingServer.get_rendering_device() else 3
	_viewports.read()
	if _viewports.gpu_usec > 0:
		_track.add_gpu_time(_viewports.gpu_usec, _gpu_lag)
	return _viewports.cpu_usec
