"""Moves each output in turn, and checks that its own feedback answers."""
