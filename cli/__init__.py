"""The `offing` command: parse, call, print."""
