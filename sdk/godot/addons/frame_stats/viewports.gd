## Adds up the time that Godot measures for drawing each viewport of the scene tree.

## The time of the last drawing on the CPU, in microseconds.
var cpu_usec := 0
## The time on the GPU of the latest drawing that its timers have answered for, in microseconds.
var gpu_usec := 0

## From a viewport's instance id to its last CPU and GPU times, as a Vector2 of milliseconds.
var _last_times := {}


## Turns on the timers of the viewports that the tree has, and of those that it gets later.
func watch(tree: SceneTree) -> void:
	_add(tree.root)
	for node in tree.root.find_children("*", "Viewport", true, false):
		_add(node)
	tree.node_added.connect(_add)


func read() -> void:
	var sum := Vector2(RenderingServer.get_frame_setup_time_cpu(), 0)
	for id: int in _last_times.keys():
		var viewport: Viewport = instance_from_id(id)
		if not viewport:
			_last_times.erase(id)
			continue
		var rid := viewport.get_viewport_rid()
		var times := Vector2(
			RenderingServer.viewport_get_measured_render_time_cpu(rid),
			RenderingServer.viewport_get_measured_render_time_gpu(rid)
		)
		# A viewport that was not drawn, such as a hidden one, keeps the times of its last drawing.
		if times != _last_times[id]:
			_last_times[id] = times
			sum += times
	cpu_usec = roundi(1000 * sum.x)
	gpu_usec = roundi(1000 * sum.y)


func _add(node: Node) -> void:
	if node is Viewport:
		var viewport: Viewport = node
		RenderingServer.viewport_set_measure_render_time(viewport.get_viewport_rid(), true)
		_last_times.get_or_add(viewport.get_instance_id(), Vector2.ZERO)
