"""One module for each family of commands. Each lists its functions in COMMANDS and imports lazily."""
