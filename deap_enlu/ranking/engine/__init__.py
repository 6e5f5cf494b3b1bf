"""The compiled backend.

``core/`` is the engine proper: C++ that knows only rows of numbers and ids, and includes no Python
header. ``binding/`` connects it to Python objects, with the help of ``deap_enlu/_cpython/``.
"""
