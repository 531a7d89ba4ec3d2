"""Tables as providers and loggers write them. Each module says what its format defines about its columns."""
