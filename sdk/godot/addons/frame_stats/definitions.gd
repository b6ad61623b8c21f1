## What the game has declared. A late viewer gets no history, but it needs all of this.

const Limits := preload("limits.gd")

## The notices that a new viewer is sent, with the hello first.
var _notices: Array[Dictionary] = []
## The declared controls, by name.
var _controls := {}
var _color_pattern := RegEx.create_from_string("^#[0-9a-fA-F]{6}\\z")


func learn(notice: Dictionary) -> void:
	match notice["type"]:
		"hello", "unavailable", "warning", "zone":
			_notices.push_back(notice)
		"controls":
			_controls.clear()
			for control: Dictionary in notice["controls"]:
				_controls[control["name"]] = control
		"value":
			if _controls.has(notice["name"]):
				_controls[notice["name"]]["value"] = notice["value"]


func all() -> Array:
	return _notices + [{"type": "controls", "controls": _controls.values()}]


## The command that a [code]set[/code] or a [code]run[/code] stands for, or the reason that it is refused.
func check(request: Dictionary) -> Variant:
	if not request.get("name") is String:
		return "It needs a name."
	if not _controls.has(request["name"]):
		return "The game has no such control."
	var control: Dictionary = _controls[request["name"]]
	var value: Variant = request.get("value")
	var refusal := "" if control["kind"] == "action" else "It is not an action."
	if request["type"] == "set":
		refusal = _why_refused(control, value)
	if refusal:
		return refusal
	return {"name": request["name"], "kind": control["kind"], "value": value}


func _why_refused(control: Dictionary, value: Variant) -> String:
	var text: String = value if value is String else ""
	match control["kind"]:
		"action":
			return "It is an action and has no value."
		"boolean":
			return "" if value is bool else "It takes true or false."
		"color":
			return "" if _color_pattern.search(text) else "It takes a colour such as #ff8800."
		"text":
			var fits := value is String and text.length() <= Limits.TEXT_LENGTH
			return "" if fits else "It takes text of up to %d characters." % Limits.TEXT_LENGTH
		"choice":
			# JSON has one kind of number, so the choices are compared as a viewer heard them.
			var choices: Array = JSON.parse_string(JSON.stringify(control["choices"]))
			return "" if choices.has(value) else "It takes one of its choices."
	var number: float = value if value is float else NAN
	if not is_finite(number):
		return "It takes a finite number."
	if number < control.get("min", -INF):
		return "It takes a number of at least %s." % control["min"]
	return "It takes a number of at most %s." % control["max"] if number > control.get("max", INF) else ""
