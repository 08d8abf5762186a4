"""The notebooks as they are stored, for the tests that read them."""

import nbformat

from powerinv_sym.course.handout import course_notebooks

NOTEBOOKS = {path.stem: nbformat.read(path, as_version=4) for path in course_notebooks()}
REFERENCE, REVIEW = "reference", "review"
CHAPTER_NAMES = [name for name in NOTEBOOKS if name not in (REFERENCE, REVIEW)]
CODE = {
    name: [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    for name, notebook in NOTEBOOKS.items()
}
