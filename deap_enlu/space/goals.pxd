# This file has the module compiled, as each result passes through it.
