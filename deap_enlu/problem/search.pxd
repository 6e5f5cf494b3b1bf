# This file has the module compiled, as each evaluation passes through it.
