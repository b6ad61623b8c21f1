# A game that does nothing but call a small script function, which is the worst case for Godot's profiler.
extends Node

const CALLS_PER_FRAME := 2000

var frame := 0
var place := Vector2.ONE


func steer(goal: Vector2) -> void:
	for step in 10:
		place = place.lerp(goal, 0.1).rotated(0.01)


func _process(_delta: float) -> void:
	for i in CALLS_PER_FRAME:
		steer(Vector2(i, frame))
	frame += 1
	if frame == 120:
		get_tree().quit()
