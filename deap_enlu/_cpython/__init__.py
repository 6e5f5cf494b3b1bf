"""Every look into CPython's own structures, each with a version check and a plain fallback."""
