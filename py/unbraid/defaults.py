"""The limits on a goal, shared by the API and the command's options."""

DEFAULT_TIMEOUT = 60

#: Megabytes on top of the 30 or so that the process starts with, to stay under 300 in all.
DEFAULT_MEMORY = 224
LEAST_MEMORY = 8
