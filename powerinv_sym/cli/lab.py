"""Copy the course to a folder of your own, and open it in JupyterLab."""

from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default="powerinv-course", metavar="DIR", help="default: %(default)s"
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.epilog = (
        "No file in DIR is ever overwritten. Any other option, such as --no-browser or "
        "--port=8899, goes to JupyterLab."
    )


def split_options(words: list[str]) -> tuple[list[str], list[str]]:
    """Our words and JupyterLab's. A word after one of its options is that option's value."""
    ours: list[str] = []
    theirs: list[str] = []
    for before, word in zip(["", *words], words, strict=False):
        takes_value = theirs[-1:] == [before] and before.startswith("-") and "=" not in before
        is_value = takes_value and before not in ("--no-browser", "--allow-root", "--debug", "-y")
        is_ours = word in ("--copy-only", "-h", "--help") or not (word.startswith("-") or is_value)
        (ours if is_ours else theirs).append(word)
    return ours, theirs


def run(arguments: Namespace) -> int:
    from powerinv_sym.course.handout import copy_course
    from powerinv_sym.course.launch import launch

    handout = copy_course(arguments.folder)
    print(f"The course is in {handout.folder}. Chapters added: {len(handout.added)}.")
    if handout.different:
        print("These files of yours differ from the course's, and were kept:")
        print("\n".join(f"  {name}" for name in handout.different))
        print("For a fresh copy of one, rename it and run this again.")
    if not arguments.copy_only:
        print("Starting JupyterLab. Press Ctrl-C twice to stop it.", flush=True)
        launch(handout.first, arguments.for_jupyter)
    return 0
