## The main thread's side of controls. The server has checked each command against what was last declared.

const Limits := preload("limits.gd")
const Mailbox := preload("mailbox.gd")

const REPORT_EVERY_MSEC := 400
const KINDS := {
	TYPE_FLOAT: "number",
	TYPE_INT: "number",
	TYPE_BOOL: "boolean",
	TYPE_STRING: "text",
	TYPE_COLOR: "color",
}

var _mailbox: Mailbox
## The controls and actions, by name.
var _entries := {}
var _has_set_changed := false
var _reported_at := 0


class Entry:
	## The control as viewers last heard of it.
	var control: Dictionary
	## The target is held by its id, so that a control keeps no object alive.
	var target_id: int
	var property: NodePath
	var run: Callable

	func is_gone() -> bool:
		return not run.is_valid() if control["kind"] == "action" else not is_instance_id_valid(target_id)

	func read() -> Variant:
		var value: Variant = instance_from_id(target_id).get_indexed(property)
		if value is Color:
			var color: Color = value
			return "#" + color.to_html(false)
		return value

	func write(value: Variant) -> void:
		var target := instance_from_id(target_id)
		var old: Variant = target.get_indexed(property)
		if old is Color:
			var color: Color = old
			value = Color(str(value), color.a)
		target.set_indexed(property, type_convert(value, typeof(old)))


func _init(mailbox: Mailbox) -> void:
	_mailbox = mailbox


func bind(control_name: String, target: Object, property: NodePath, options: Dictionary) -> void:
	var type := typeof(target.get_indexed(property)) if is_instance_valid(target) else TYPE_NIL
	if not KINDS.has(type):
		_mailbox.warn("The control %s needs a float, an int, a bool, a String or a Color." % control_name)
		return
	var entry := Entry.new()
	entry.target_id = target.get_instance_id()
	entry.property = property
	entry.control = {"kind": "choice" if options.has("choices") else KINDS[type]}
	entry.control.merge({"value": entry.read(), "default": entry.read()})
	entry.control.merge(options.duplicate(true))
	if type == TYPE_INT:
		entry.control.merge({"step": 1})
	_declare(control_name, entry)


func add_action(action_name: String, run: Callable) -> void:
	var entry := Entry.new()
	entry.control = {"kind": "action"}
	entry.run = run
	_declare(action_name, entry)


func remove(control_name: String) -> void:
	if _entries.erase(control_name.left(Limits.NAME_LENGTH)):
		_has_set_changed = true


## Applies viewers' commands, and reports what the game has changed. Call it between frames.
func attend() -> void:
	for command in _mailbox.take_commands():
		_obey(command)
	if _mailbox.is_viewed and Time.get_ticks_msec() - _reported_at >= REPORT_EVERY_MSEC:
		_reported_at = Time.get_ticks_msec()
		for control_name: String in _entries.keys():
			_report(control_name, false)
	if _has_set_changed:
		_has_set_changed = false
		var controls := _entries.values().map(func(entry: Entry) -> Dictionary: return entry.control.duplicate())
		_mailbox.declare({"type": "controls", "controls": controls})


func _declare(control_name: String, entry: Entry) -> void:
	control_name = control_name.left(Limits.NAME_LENGTH)
	if _entries.size() >= Limits.CONTROLS and not _entries.has(control_name):
		_mailbox.warn("There are too many controls.")
		return
	entry.control["name"] = control_name
	_entries[control_name] = entry
	_has_set_changed = true


func _obey(command: Dictionary) -> void:
	var control_name: String = command["name"]
	var entry: Entry = _entries.get(control_name)
	# The control may have been declared again, as another kind, since the server checked.
	if not entry or entry.is_gone() or entry.control["kind"] != command["kind"]:
		return
	if command["kind"] == "action":
		_mailbox.post_mark(control_name)
		entry.run.call()
	else:
		entry.write(command["value"])
		_report(control_name, true)


func _report(control_name: String, even_if_same: bool) -> void:
	var entry: Entry = _entries.get(control_name)
	if not entry or entry.is_gone():
		remove(control_name)
		return
	if entry.control["kind"] == "action":
		return
	var notice := {"type": "value", "name": control_name, "value": entry.read()}
	if not is_same(notice["value"], entry.control["value"]):
		entry.control["value"] = notice["value"]
		notice["when"] = Time.get_ticks_usec()
	if even_if_same or notice.has("when"):
		_mailbox.post(notice)
