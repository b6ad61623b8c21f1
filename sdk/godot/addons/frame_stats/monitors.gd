## Reads the engine's monitors and timers, at the end of each frame that a viewer will see.

const Track := preload("track.gd")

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
var _is_measuring := false
var _frames_drawn := 0
## The GPU's timers answer this many frames late.
var _gpu_lag := 0


func _init(track: Track) -> void:
	_track = track


## Then its signals and timers belong to no known frame, and asking for a timer makes the game wait.
static func has_render_thread() -> bool:
	return not RenderingServer.is_on_render_thread()


func read(viewport: RID) -> void:
	for counter_name: String in EACH_FRAME:
		var monitor: Performance.Monitor = EACH_FRAME[counter_name]
		_track.set_counter(counter_name, Performance.get_monitor(monitor))
	if Time.get_ticks_msec() - _slow_read_at >= SLOW_EVERY_MSEC:
		_slow_read_at = Time.get_ticks_msec()
		_read_slow()
	# The timers keep their last values while nothing is drawn.
	if Engine.get_frames_drawn() != _frames_drawn and not has_render_thread():
		_frames_drawn = Engine.get_frames_drawn()
		_read_timers(viewport)


func _read_slow() -> void:
	for counter_name: String in MEGABYTES:
		var monitor: Performance.Monitor = MEGABYTES[counter_name]
		_track.set_counter(counter_name, snappedf(Performance.get_monitor(monitor) / 1e6, 0.01))
	for id in Performance.get_custom_monitor_names():
		var value: Variant = Performance.get_custom_monitor(id)
		if value is float or value is int:
			var number: float = value
			_track.set_counter(id, number)


func _read_timers(viewport: RID) -> void:
	if not _is_measuring:
		_is_measuring = true
		RenderingServer.viewport_set_measure_render_time(viewport, true)
		var queue_size: int = ProjectSettings.get_setting("rendering/rendering_device/vsync/frame_queue_size", 2)
		_gpu_lag = queue_size - 1 if RenderingServer.get_rendering_device() else 3
	_track.add_work(roundi(1000 * RenderingServer.viewport_get_measured_render_time_cpu(viewport)))
	var gpu := roundi(1000 * RenderingServer.viewport_get_measured_render_time_gpu(viewport))
	if gpu > 0:
		_track.add_gpu_time(gpu, _gpu_lag)
