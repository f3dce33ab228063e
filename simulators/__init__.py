"""Process models, the virtual PLC, scenarios and their scoring."""

from config.moved import forward_old_names

forward_old_names()
