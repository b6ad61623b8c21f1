extends SceneTree
## Runs a project that lacks the addon, with the addon beside it. frame-stats passes this script to Godot's --script
## option, so nothing is written to the project.


func _initialize() -> void:
	# The addon is loaded late, so that the game still runs if the addon does not compile.
	var own_script: Script = get_script()
	var addon_path := own_script.resource_path.get_base_dir().get_base_dir().path_join("addons/frame_stats/frame_stats.gd")
	var addon: GDScript = load(addon_path)
	if addon and addon.can_instantiate():
		var node: Node = addon.new()
		node.name = "FrameStats"
		# The game does not see an internal node among the root's children.
		root.add_child(node, false, Node.INTERNAL_MODE_FRONT)
	# With --script, Godot loads the autoloads and a scene that the command names, but not the main scene.
	if not current_scene:
		_add_main_scene()


func _add_main_scene() -> void:
	var path: String = ProjectSettings.get_setting_with_override("application/run/main_scene")
	var scene: PackedScene = load(path) if path else null
	if not scene:
		printerr("frame-stats: The project's main scene cannot be loaded. Set one, or name a scene in the command.")
		quit(1)
		return
	var node := scene.instantiate()
	root.add_child(node)
	current_scene = node
