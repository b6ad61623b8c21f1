@tool
extends EditorPlugin
## Adds the FrameStats autoload, and its project settings.

const Settings := preload("settings.gd")
const AUTOLOAD := "FrameStats"


func _enter_tree() -> void:
	Settings.declare()
	if not ProjectSettings.has_setting("autoload/" + AUTOLOAD):
		var script: Script = get_script()
		add_autoload_singleton(AUTOLOAD, script.resource_path.get_base_dir().path_join("frame_stats.gd"))
		ProjectSettings.save()


func _disable_plugin() -> void:
	remove_autoload_singleton(AUTOLOAD)
