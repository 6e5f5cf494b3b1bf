import os

# A module with a .pxd beside it is imported as the extension built from it. Without this, pytest
# refuses to collect its doctests, because the imported file is not the .py that it found.
os.environ["PY_IGNORE_IMPORTMISMATCH"] = "1"
