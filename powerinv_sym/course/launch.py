"""Starting JupyterLab on the course."""

import os
from collections.abc import Sequence
from pathlib import Path


def lab_arguments(first: Path, options: Sequence[str]) -> list[str]:
    """JupyterLab's arguments. Its token and its loopback address are left as they are."""
    # Jupyter refuses to start as root unless told to, and a container often has no other user.
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in options
    ours = {
        "--ServerApp.root_dir": first.parent.resolve(),
        "--LabApp.default_url": f"/lab/tree/{first.name}",
    }
    given = {option.partition("=")[0] for option in options}
    defaults = [f"{name}={value}" for name, value in ours.items() if name not in given]
    return [*defaults, *["--allow-root"] * as_root, *options]


def launch(first: Path, options: Sequence[str]) -> None:
    """Serve the folder of the notebook `first` and open it, until the reader stops the server."""
    from jupyterlab.labapp import main

    # In this process, so that Ctrl-C reaches the server and stopping us leaves none behind.
    main(argv=lab_arguments(first, options))
