"""The experiments of Li, Deb, Zhang and Zhang (2017). Run ``python -m deap_enlu.experiments``.

This package serves the notebooks and ``data/``. It is not part of the stable API.
"""
