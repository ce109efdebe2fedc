"""One module a command, each with a function `command`. Late imports keep `--help` quick."""
