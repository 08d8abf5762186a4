"""Starting JupyterLab on the course."""

import os
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from jupyterlab.labapp import LabApp, main

from powerinv_sym.course.stale_widgets import drop_widgets

_ROOT_OPTIONS = ("--notebook-dir", "--ServerApp.root_dir", "--ServerApp.notebook_dir")


class CourseFiles(AsyncLargeFileManager):
    """Serves a notebook without the sliders of a past session. The file itself is not changed."""

    async def get(self, *args: Any, **options: Any) -> Any:
        """Fetch a file for JupyterLab, and drop the dead widgets from a notebook."""
        model = await super().get(*args, **options)
        if model["type"] == "notebook" and model.get("content"):
            drop_widgets(model["content"])
        return model


def is_switch(option: str) -> bool:
    """Tell whether an option of JupyterLab's stands alone, and takes no value after it."""
    flags = (name if isinstance(name, tuple) else (name,) for name in LabApp.flags)
    return any(option.lstrip("-") in names for names in flags)


def _split_at_equals(options: Sequence[str]) -> list[str]:
    return [part for option in options for part in option.split("=", 1)]


def given_root(options: Sequence[str]) -> Path | None:
    """Return the folder that the options tell JupyterLab to serve, or None if they name none."""
    roots = [value for name, value in pairwise(_split_at_equals(options)) if name in _ROOT_OPTIONS]
    return Path(roots[-1]).expanduser() if roots else None


def lab_arguments(first: Path, options: Sequence[str]) -> list[str]:
    """Add our defaults to JupyterLab's options. Its token and address are left as they are."""
    # Jupyter refuses to start as root unless told to, and a container often has no other user.
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in options
    root = given_root(options) or first.parent
    ours = {"--ServerApp.contents_manager_class": f"{__name__}.{CourseFiles.__name__}"}
    if given_root(options) is None:
        ours["--ServerApp.root_dir"] = str(root.resolve())
    if first.resolve().is_relative_to(root.resolve()):
        place = first.resolve().relative_to(root.resolve()).as_posix()
        ours["--LabApp.default_url"] = f"/lab/tree/{quote(place)}"
    defaults = [
        f"{name}={value}" for name, value in ours.items() if name not in _split_at_equals(options)
    ]
    if as_root:
        defaults.append("--allow-root")
    return [*defaults, *options]


def launch(first: Path, options: Sequence[str]) -> None:
    """Serve the folder of the notebook `first` and open it, until the reader stops the server."""
    # Or a python3 kernel of the user's own, which lacks this package, would be taken before ours.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    # In this process, so that Ctrl-C reaches the server and stopping us leaves none behind.
    main(argv=lab_arguments(first, options))
