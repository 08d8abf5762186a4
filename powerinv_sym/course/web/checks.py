"""The tools that check a formula, and a working."""

import re
from typing import Any

import powerinv_sym
from powerinv_sym.printing.typesetting import typeset


def check_formula(number: str, formula: str) -> dict[str, Any]:
    """Compare a formula with the equation of this number, such as "11" or "(11)"."""
    digits = re.fullmatch(r"(?i)\s*(?:eq\w*\.?)?\s*\(?\s*(\d{1,9})\s*\)?\.?\s*", number)
    found = powerinv_sym.check(int(digits[1]) if digits else number, formula)
    formulas = [["Read as", typeset(reading)] for reading in found._readings]
    right = None if found.verdict == "undecided" else bool(found)
    return {"right": right, "text": " ".join([found.reason, *found._notes()]), "formulas": formulas}


def check_working(lines: str, symbols: str = "", assume: str = "", own: str = "") -> dict[str, Any]:
    """Give a verdict on each line of a working. With `own`, the model is not the paper's."""
    found = powerinv_sym.check_steps(lines, symbols, assume.strip() or None, paper=not own)
    formulas = []
    for step in found.steps:
        verdict = "" if step.verdict in ("given", "remark") else f": {step.verdict}"
        formulas.append([f"Line {step.line}, {step._role}{verdict}", step.latex, step.remark])
    right = bool(found) if found or found.first_wrong else None
    return {"right": right, "text": " ".join([found.reason, *found.basis]), "formulas": formulas}
