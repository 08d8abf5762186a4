"""Marking a class: whose each file is, which set it holds, and who is missing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath

from powerinv_sym.errors import InputError
from powerinv_sym.teaching.marking.downloads import SubmittedFile
from powerinv_sym.teaching.marking.marks import mark_set
from powerinv_sym.teaching.marking.notebook_file import is_online_text, read_cells
from powerinv_sym.teaching.marking.submissions import Submission
from powerinv_sym.teaching.platforms import file_names
from powerinv_sym.teaching.platforms.file_names import CANVAS, Sender
from powerinv_sym.teaching.platforms.roster import (
    is_same_name,
    name_fingerprints,
    name_in_download_order,
)
from powerinv_sym.teaching.platforms.sheets import heading_key
from powerinv_sym.teaching.sets.key import ProblemSet

_TAG = re.compile(r"<[^<>]*>|&#?\w+;")


class _ClassIndex:
    def __init__(self, sets: list[ProblemSet], listed: Mapping[str, str]) -> None:
        """Index the sets by their code, their student's id, and each spelling of the name."""
        self.listed = listed
        self.out_of = sets[0].out_of
        self.by_code = {entry.code: entry for entry in sets}
        self.by_id = {(s.platform, s.platform_id): s for s in sets if s.platform_id}
        self.name_counts = Counter(entry.student for entry in sets if entry.student)
        self.by_name = defaultdict[str, list[ProblemSet]](list)
        for entry in sets:
            for spelling in name_fingerprints(entry.student):
                self.by_name[spelling].append(entry)
        self.known = set(self.by_name).union(*map(name_fingerprints, listed.values()))

    def sets_in(self, text: str) -> list[ProblemSet]:
        """List the sets whose codes stand in `text`, the commonest first."""
        words = Counter(word for word in re.findall(r"[A-Za-z0-9]+", text) if word in self.by_code)
        return [self.by_code[word] for word, _ in words.most_common()]

    def sender_of(self, path: str) -> Sender | None:
        """Read the sender from a path. A date is no id, unless a student's name precedes it."""
        sender = file_names.sender_of(path)
        if (
            sender
            and file_names.may_be_a_date(path)
            and not name_fingerprints(sender.name) & self.known
        ):
            return None
        return sender

    def sets_of_sender(self, path: str, sender: Sender | None) -> list[ProblemSet]:
        """List the sets of the student whom a path names. Namesakes make it more than one."""
        if sender is None:
            return self._sets_by_name([PurePosixPath(part).stem for part in path.split("/")], False)
        named = self._sets_by_name([sender.name], sender.platform == CANVAS)
        by_id = self.by_id.get((sender.platform, sender.id))
        if by_id and (by_id in named or not named):
            return [by_id]
        return (
            named
            or self._sets_by_longer_name(sender.name)
            or self._sets_by_longer_name(self.listed.get(sender.id, ""))
        )

    def _sets_by_name(self, names: list[str], by_canvas: bool) -> list[ProblemSet]:
        """List the sets of the students whose names have the same letters as one of `names`."""
        keys = (spelling for name in names for spelling in name_fingerprints(name))
        alike = {entry.id: entry for key in keys for entry in self.by_name.get(key, ())}.values()
        # Ann Lee and Lee Ann have the same letters, so there the order decides.
        sent = {*map(heading_key, names)}
        same = [
            entry
            for entry in alike
            if heading_key(name_in_download_order(entry.student, by_canvas)) in sent
        ]
        return same or [*alike]

    def _sets_by_longer_name(self, name: str) -> list[ProblemSet]:
        """List the sets of the students whose name is this one, or this one less some words."""
        entries = self.by_code.values() if name else ()
        return [entry for entry in entries if entry.student and is_same_name(entry.student, name)]

    def mark_file(self, file: SubmittedFile) -> Submission:
        """Mark a file, and return it as a submission with its student and any reason to hold it."""
        sender = self.sender_of(file.handed_in)
        own = self.sets_of_sender(file.path, sender)
        expected = own or self.sets_in(file.path)
        entry = expected[0] if len(expected) == 1 else None
        submission = Submission("", entry, self.out_of, file.path, file.handed_in, sender)
        submission.file_time = file.time
        try:
            if file.trouble:
                raise InputError(file.trouble)
            cells = read_cells(file.content, file.path)
        except InputError as error:
            submission.hold(str(error))
            if not expected:  # An export still holds the id of its set.
                inside = self.sets_in(file.content.decode(errors="ignore"))
                submission.problem_set = inside[0] if len(inside) == 1 else None
        else:
            self._mark_cells(submission, cells, expected)
        self._name_the_student(submission, own)
        return submission

    def _name_the_student(self, submission: Submission, own: list[ProblemSet]) -> None:
        """Set the submission's student. Hold it if the sender is hidden or not on the roster."""
        entry, sender = submission.problem_set, submission.sender
        if own:
            submission.student = entry.student if entry and entry in own else own[0].student
        elif sender and (sender.name or sender.id):
            submission.student = sender.name
        elif entry:
            submission.student = entry.student
        if sender is None:
            return
        if sender.is_late:
            submission.remarks.append("Canvas marks it as late.")
        if not sender.id:
            submission.hold("Canvas hides who sent it, so the set may be someone else's.")
        elif self.name_counts and not own:
            submission.hold(
                "The sender is not on the roster, by id or by name. It may be a group, or the set "
                "may be someone else's."
            )

    def _mark_cells(
        self, submission: Submission, cells: list[str], expected: list[ProblemSet]
    ) -> None:
        """Mark the set in these cells, and hold the submission unless that set is `expected`."""
        inside = self.sets_in("\n".join(cells))
        if len(inside) > 1:
            submission.hold(f"It holds cells of several sets: {', '.join(s.id for s in inside)}.")
        if inside and expected and inside[0] not in expected:
            submission.hold(f"It is someone else's set. The file's name says {expected[0].id}.")
        if not inside:
            outcome = "marked as the file's name says" if submission.problem_set else "not marked"
            submission.hold(f"No id of a set in this key is inside, so it was {outcome}.")
        else:
            submission.problem_set = inside[0]
        if submission.problem_set:
            submission.results, notes = mark_set(cells, submission.problem_set)
            submission.reasons_held += notes
            blank = [result.question for result in submission.results if result.outcome == "blank"]
            if 0 < len(blank) < len(submission.results):
                submission.remarks.append(f"Left blank: {', '.join(blank)}.")


def mark_class(
    files: Iterable[SubmittedFile], sets: list[ProblemSet], listed: Mapping[str, str]
) -> list[Submission]:
    """Return a marked submission for each file, and then one for each set that did not come.

    `listed` gives the name for each id in a gradebook, if there is one.
    """
    roll = _ClassIndex(sets, listed)
    submissions = [roll.mark_file(file) for file in files if not _is_empty_online_text(file)]
    _hold_if_more_files(submissions)
    seen = {submission.problem_set.id for submission in submissions if submission.problem_set}
    for entry in sets:
        if entry.id not in seen:
            missing = Submission(entry.student, entry, entry.out_of)
            missing.hold("Missing: no file holds this set.")
            submissions.append(missing)
    shared = {name for name, count in roll.name_counts.items() if count > 1}
    shared |= _names_of_several_senders(submissions)
    for submission in submissions:
        submission.has_namesake = submission.student in shared
    return submissions


def _names_of_several_senders(submissions: list[Submission]) -> set[str]:
    """Return the names under which senders with different ids have handed in files."""
    ids = defaultdict[str, set[str]](set)
    for submission in submissions:
        if submission.sender and submission.student:
            ids[submission.student].add(submission.sender.id)
    return {name for name in ids if len(ids[name]) > 1}


def _is_empty_online_text(file: SubmittedFile) -> bool:
    """Tell whether a file is a platform's text box with no number, link or picture in it."""
    if file.trouble or not is_online_text(file.path):
        return False
    page = file.content.decode(errors="replace").rpartition("<body")[2]
    return not re.search(r"<(?:img|a)\b", page) and not re.search(r"\d", _TAG.sub("", page))


def _ownership_keys(submission: Submission) -> set[tuple[str, str]]:
    """Return a submission's file stem, set and sender. One student's files share one of them."""
    links = {("name", submission.handed_in.rpartition(".")[0] or submission.handed_in)}
    if submission.problem_set:
        links.add(("set", submission.problem_set.id))
    if submission.sender and submission.sender.id:
        links.add(("sender", submission.sender.id))
    return links


def _hold_if_more_files(submissions: list[Submission]) -> None:
    """Hold a notebook that has a second copy, or beside which a file may hold more of the work."""
    linked = defaultdict[tuple[str, str], list[Submission]](list)
    for submission in submissions:
        for link in _ownership_keys(submission):
            linked[link].append(submission)
    notebooks = [submission for submission in submissions if submission.results]
    in_folder = Counter(PurePosixPath(submission.file).parent for submission in notebooks)
    paths = [(PurePosixPath(s.file), s) for s in submissions if not (s.problem_set or s.sender)]
    unclaimed = [(f"{path.parent}/{path.name}", other) for path, other in paths]  # As "./a.png".
    for submission in notebooks:
        near = [other for link in sorted(_ownership_keys(submission)) for other in linked[link]]
        path = PurePosixPath(submission.file)
        start = f"{path.parent}/" if in_folder[path.parent] == 1 else f"{path.parent}/{path.stem}"
        if not submission.sender:
            near += [other for full_path, other in unclaimed if full_path.startswith(start)]
        others = {other.file: other for other in near if other is not submission}
        marked = [other for other in others.values() if other.results]
        copies = [other.file for other in marked if other.problem_set is submission.problem_set]
        rest = [file for file in others if file not in copies]
        if copies:
            submission.hold(f"Two files or more hold this set: also {', '.join(copies[:5])}.")
        if rest and (len(marked) > len(copies) or submission.total != submission.out_of):
            submission.hold(f"More of the work may be in {', '.join(rest[:5])}.")
