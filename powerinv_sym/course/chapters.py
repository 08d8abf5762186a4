"""Finding the modules that serve each notebook."""

import re
from importlib import import_module
from pkgutil import iter_modules
from typing import Any


def by_chapter(package: str, name: str) -> dict[int, Any]:
    """Collect the variable `name` of each module `chNN_...` in `package`, by chapter number."""
    modules = [found.name for found in iter_modules(import_module(package).__path__)]
    return {
        int(module[2:4]): getattr(import_module(f"{package}.{module}"), name)
        for module in modules
        if re.match(r"ch\d\d_", module)
    }
