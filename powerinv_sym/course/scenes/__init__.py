"""Every figure of the course, by the name that a notebook shows it under."""

from powerinv_sym.course.canvas import Scene
from powerinv_sym.course.scenes import beyond, model, optimum, sales, search

SCENES: dict[str, Scene] = {
    **model.SCENES,
    **optimum.SCENES,
    **search.SCENES,
    **beyond.SCENES,
    **sales.SCENES,
}
