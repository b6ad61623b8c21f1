## Follows the engine's main loop, and turns it into frames and the zones of its phases.
##
## The loop handles input, runs any number of physics steps, processes, and draws. A frame begins with the first of
## those, by the real clock: `delta` is smoothed, scaled and clamped.

const Controls := preload("controls.gd")
const DebuggerStops := preload("debugger_stops.gd")
const Mailbox := preload("mailbox.gd")
const Monitors := preload("monitors.gd")
const Track := preload("track.gd")

## Set when the debugger is frame-stats itself, which needs each frame's times to place Godot's script profile.
const PROFILER_VARIABLE := "FRAME_STATS_GODOT_PROFILER"

## In the order in which they come.
enum Phase { INPUT, PHYSICS, PROCESS, DRAW, BETWEEN_FRAMES }
const ZONE_NAMES: Array[String] = ["Godot input", "Godot physics", "Godot process", "Godot draw"]

var _mailbox: Mailbox
var _track: Track
var _controls: Controls
var _monitors: Monitors
var _debugger_stops := DebuggerStops.new()
var _tree: SceneTree
var _is_profiled := EngineDebugger.is_active() and OS.has_environment(PROFILER_VARIABLE)

var _phase := Phase.BETWEEN_FRAMES
var _phase_zone := Track.NO_ZONE
## When the frame under way had handled its input, or 0.
var _input_end := 0
## When the frame under way began to draw, or 0.
var _draw_start := 0


func _init(mailbox: Mailbox, track: Track, controls: Controls) -> void:
	_mailbox = mailbox
	_track = track
	_controls = controls
	_monitors = Monitors.new(track)


func follow(tree: SceneTree) -> void:
	_tree = tree
	for zone_name in ZONE_NAMES:
		_track.learn_zone(zone_name)
	tree.root.window_input.connect(_on_input)
	tree.physics_frame.connect(_on_step.bind(Phase.PHYSICS))
	tree.process_frame.connect(_on_step.bind(Phase.PROCESS))
	if not Monitors.has_render_thread():
		RenderingServer.frame_pre_draw.connect(_on_pre_draw)
		RenderingServer.frame_post_draw.connect(_on_post_draw)
	_debugger_stops.start(_on_terminal_stop)


func leave() -> void:
	_end_frame()
	_debugger_stops.stop()


## Call it after every other node has been processed. A change of scene and the tree's timers are still to come, and
## a timer that is made now fires after them.
func on_nodes_processed() -> void:
	_tree.create_timer(0).timeout.connect(_end_process)


func _on_input(_event: InputEvent) -> void:
	# A game can also flush its input in the middle of a frame.
	if _phase == Phase.BETWEEN_FRAMES:
		_next_frame()
		_enter(Phase.INPUT)


func _on_step(phase: Phase) -> void:
	if _phase >= Phase.PROCESS:
		_next_frame()
	if _input_end == 0:
		_input_end = Time.get_ticks_usec()
	_enter(phase)


func _end_process() -> void:
	_enter(Phase.BETWEEN_FRAMES)
	_track.end_work()


# Drawing includes the wait for the display, so it is a zone, and only its measured part is work.
func _on_pre_draw() -> void:
	# A drawing that the game forces in the middle of a frame is part of that phase.
	if _phase == Phase.BETWEEN_FRAMES:
		_track.end_work()
		_draw_start = Time.get_ticks_usec()
		_enter(Phase.DRAW)


func _on_post_draw() -> void:
	if _phase == Phase.DRAW:
		_enter(Phase.BETWEEN_FRAMES)


func _on_terminal_stop() -> void:
	if OS.get_thread_caller_id() == OS.get_main_thread_id():
		_track.pause("debugger")


func _enter(phase: Phase) -> void:
	if phase == _phase:
		return
	_phase = phase
	_track.end_zone(_phase_zone)
	_phase_zone = Track.NO_ZONE if phase == Phase.BETWEEN_FRAMES else _track.begin_zone(ZONE_NAMES[phase])


func _next_frame() -> void:
	_end_frame()
	_track.next_frame()
	_phase = Phase.BETWEEN_FRAMES
	_input_end = 0
	_draw_start = 0
	_controls.attend()


func _end_frame() -> void:
	if _debugger_stops.take_editor_stop():
		_track.pause("debugger")
	var render_usec := _monitors.read(_tree) if _mailbox.is_viewed else 0
	_track.add_work(render_usec)
	var start := _track.frame_start()
	if _is_profiled and start != Mailbox.NO_FRAME:
		var times := [start, _input_end, _draw_start, render_usec, Time.get_ticks_usec()]
		EngineDebugger.send_message("frame_stats:frame", times)
