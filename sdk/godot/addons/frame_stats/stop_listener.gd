extends Logger
## Hears the line that the terminal's debugger prints when it stops the game.

var _on_stop: Callable


func _init(on_stop: Callable) -> void:
	_on_stop = on_stop


func _log_message(message: String, _is_error: bool) -> void:
	if message.begins_with("\nDebugger Break, Reason:"):
		_on_stop.call()
