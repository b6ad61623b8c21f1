## The project settings under frame_stats/.

const DEFAULTS := {
	"enabled": true,
	# 0 is the first free one of 6327 to 6330, and -1 is any.
	"port": 0,
	# 0 is Engine.max_fps, or else 60.
	"target_fps": 0,
}


static func declare() -> void:
	for key: String in DEFAULTS:
		var path := "frame_stats/" + key
		ProjectSettings.set_setting(path, ProjectSettings.get_setting(path, DEFAULTS[key]))
		ProjectSettings.set_initial_value(path, DEFAULTS[key])
		ProjectSettings.set_as_basic(path, true)


static func read(key: String) -> Variant:
	var path := "frame_stats/" + key
	if ProjectSettings.has_setting(path):
		return ProjectSettings.get_setting_with_override(path)
	return DEFAULTS[key]
