## All that the main thread and the server's thread share. Its lock is held only to add to a list or to swap one.

const Limits := preload("limits.gd")

const NO_FRAME := -1

## Whether the game has a viewer. The server writes it without the lock, since a stale value does no harm.
var is_viewed := false

var _lock := Mutex.new()
## Frames and notices, in order.
var _messages := []
var _dropped_frames := 0
var _frame_start := NO_FRAME
var _commands: Array[Dictionary] = []
## The warnings that have been sent. Only the main thread uses them.
var _warnings := {}


func post_frame(frame: Array, next_start: int) -> void:
	_lock.lock()
	if _messages.size() < Limits.WAITING_MESSAGES:
		_messages.push_back(frame)
	else:
		_dropped_frames += 1
	_frame_start = next_start
	_lock.unlock()


func set_frame_start(start: int) -> void:
	_lock.lock()
	_frame_start = start
	_lock.unlock()


## The notice is lost if too many messages are waiting.
func post(notice: Dictionary) -> void:
	_lock.lock()
	if _messages.size() < Limits.WAITING_MESSAGES:
		_messages.push_back(notice)
	_lock.unlock()


## Posts a notice that a late viewer needs too, so it is never lost.
func declare(notice: Dictionary) -> void:
	_lock.lock()
	_messages.push_back(notice)
	_lock.unlock()


func post_mark(label: String) -> void:
	post({"type": "mark", "when": Time.get_ticks_usec(), "label": label.left(Limits.NAME_LENGTH)})


func warn(message: String) -> void:
	if not _warnings.has(message) and _warnings.size() < Limits.WARNINGS:
		_warnings[message] = true
		declare({"type": "warning", "message": message})


## Gives the messages, and the start of the frame that was under way after the last of them.
func take_messages() -> Array:
	_lock.lock()
	var taken := [_messages, _frame_start]
	if _dropped_frames > 0:
		_messages.push_back({"type": "dropped", "frames": _dropped_frames})
	_messages = []
	_dropped_frames = 0
	_lock.unlock()
	return taken


## Gives false if the game has too many commands waiting.
func pass_command(command: Dictionary) -> bool:
	_lock.lock()
	var fits := _commands.size() < Limits.WAITING_COMMANDS
	if fits:
		_commands.push_back(command)
	_lock.unlock()
	return fits


func take_commands() -> Array[Dictionary]:
	_lock.lock()
	var taken := _commands
	_commands = []
	_lock.unlock()
	return taken
