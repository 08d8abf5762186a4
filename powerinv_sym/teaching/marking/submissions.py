"""One student's work and its marks: a row of `marks.csv`."""

from dataclasses import dataclass, field
from datetime import datetime

from powerinv_sym.teaching.marking.marks import Result
from powerinv_sym.teaching.platforms.file_names import Sender
from powerinv_sym.teaching.sets.key import ProblemSet


@dataclass
class Submission:
    """A file that was handed in, or a set that was not.

    A submission with `reasons_held` gets no grade and no feedback until the instructor decides it
    by hand. `remarks` and `gradebook_notes` are only for information. `handed_in` is the file
    itself, or the student's own zip around it, and `file_time` is its time in the download.
    """

    student: str
    problem_set: ProblemSet | None
    out_of: int
    file: str = ""
    handed_in: str = ""
    sender: Sender | None = None
    file_time: datetime | None = None
    has_namesake: bool = False
    results: list[Result] = field(default_factory=list)
    reasons_held: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    gradebook_notes: list[str] = field(default_factory=list)
    gradebook_ids: dict[str, str] = field(default_factory=dict)
    is_decided_by_hand: bool = False
    total_by_hand: float | None = None

    @property
    def name(self) -> str:
        """The student's name for a message, with the set and file if two students share it."""
        set_id = self.problem_set.id if self.problem_set else ""
        if not self.student:
            return self.file or set_id
        if self.has_namesake:
            details = [detail for detail in (set_id, self.file) if detail]
            return f"{self.student} ({', '.join(details)})"
        return self.student

    @property
    def total(self) -> float | None:
        """The points in all, or None if nothing could be marked."""
        if self.total_by_hand is not None:
            return self.total_by_hand
        points = [result.points for result in self.results if result.points is not None]
        return sum(points) if points else None

    @property
    def is_final(self) -> bool:
        """Whether the total is certain, and may go to the student."""
        return self.total is not None and not self.reasons_held

    @property
    def is_missing(self) -> bool:
        """Whether this is a set that no file holds, and that the instructor has not decided."""
        return not self.file and not self.is_final

    def hold(self, reason: str) -> None:
        """Keep back the grade and the feedback, until the instructor decides by hand."""
        self.reasons_held.append(reason)

    def id_on(self, platform: str) -> str:
        """Return the student's id on a platform, from the gradebook, sender or key, or else ""."""
        if platform in self.gradebook_ids:
            return self.gradebook_ids[platform]
        if self.sender and self.sender.id and self.sender.platform == platform:
            return self.sender.id
        entry = self.problem_set
        if entry and entry.platform == platform and entry.student == self.student:
            return entry.platform_id
        return ""
