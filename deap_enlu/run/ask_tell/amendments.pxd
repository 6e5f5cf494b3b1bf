# This file has the module compiled, as each `tell` passes through it.
