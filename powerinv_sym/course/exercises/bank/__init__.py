"""The exercises of each chapter, in the order of its notebook."""

from powerinv_sym.course.exercises.bank import algorithm, beyond, model, optimum, sales
from powerinv_sym.course.exercises.base import Exercise

CHAPTERS: dict[int, list[Exercise]] = {
    **model.CHAPTERS,
    **optimum.CHAPTERS,
    **algorithm.CHAPTERS,
    **beyond.CHAPTERS,
    **sales.CHAPTERS,
}
