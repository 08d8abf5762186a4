"""Copy the course to a folder of your own, and open it in JupyterLab."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

_FOLDER = "powerinv-course"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", type=Path, metavar="DIR", help=f"default: {_FOLDER}")
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.epilog = (
        "No file in DIR is ever overwritten. Any other option, such as --no-browser or "
        "--port=8899, goes to JupyterLab."
    )


def split_options(words: list[str]) -> tuple[list[str], list[str]]:
    """Split the command line into our words and JupyterLab's options with their values."""
    from powerinv_sym.course.launch import is_switch

    ours: list[str] = []
    theirs: list[str] = []
    for before, word in zip(["", *words], words, strict=False):
        follows_option = theirs[-1:] == [before] and before.startswith("-") and "=" not in before
        is_value = follows_option and not is_switch(before)
        is_ours = word in ("--copy-only", "-h", "--help") or not (word.startswith("-") or is_value)
        if is_ours:
            ours.append(word)
        else:
            theirs.append(word)
    return ours, theirs


def run(arguments: Namespace) -> int:
    from powerinv_sym.course.handout import copy_course
    from powerinv_sym.course.launch import given_root, launch

    # With --notebook-dir and no DIR, the course goes where JupyterLab will show it.
    root = given_root(arguments.for_jupyter) or Path()
    handout = copy_course(root / _FOLDER if arguments.folder is None else arguments.folder)
    print(f"The course is in {handout.folder}. Chapters added: {len(handout.added)}.")
    if handout.different:
        print("These files of yours differ from the course's, and were kept:")
        print("\n".join(f"  {name}" for name in handout.different))
        print("For a fresh copy of one, rename it and run this again.")
    if not arguments.copy_only:
        print("Starting JupyterLab. Press Ctrl-C twice to stop it.", flush=True)
        launch(handout.first, arguments.for_jupyter)
    return 0
