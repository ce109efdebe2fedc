"""Each module defines one command, as a function `command`. Imports inside it keep `--help` fast."""
