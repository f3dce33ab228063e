"""The service that runs on the plant, and beside it `tools` and the command line, `cli`."""

from config.moved import forward_old_names

forward_old_names()
