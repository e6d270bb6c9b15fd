"""Turns that a language model reads. `deciding` says which, and `loop` runs one."""
