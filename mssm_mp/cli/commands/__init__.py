"""One module a command, each with a function `command`. They import the library late, to keep `--help` quick."""
