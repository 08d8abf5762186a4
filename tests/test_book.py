from pathlib import Path
from runpy import run_path

faults = run_path(str(Path(__file__).parents[1] / "scripts" / "build_book.py"))["faults"]


def test_the_link_check_finds_missing_files_missing_anchors_and_outside_scripts(tmp_path):
    sound = '<a href="b.html#here"></a><a href="#"></a><a href="https://example.org"></a>'
    broken = '<img src="c.png"><a href="b.html#gone"></a><script src="//example.org/x.js"></script>'
    (tmp_path / "a.html").write_text(sound + broken)
    (tmp_path / "b.html").write_text('<p id="here"></p>')
    assert [*faults(tmp_path)] == [
        "a.html: c.png",
        "a.html: b.html#gone",
        "a.html: //example.org/x.js",
    ]
