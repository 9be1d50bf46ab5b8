"""Which revision of a subject today's code may call its own. docs/store.md gives the rule."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from shadebook._base.source import digest, require_unedited
from shadebook.problems import DataError
from shadebook.store import probes
from shadebook.store.files import (
    damaged,
    locked,
    read_json,
    revisions_of,
    write_json,
)
from shadebook.store.subjects import Subject

CONFIRMED, CHANGED, UNKNOWN = "confirmed", "changed", "unknown"


@dataclass(frozen=True)
class Revision:
    name: str
    declared: str | None = None  # None where no ledger lists it, as in format 1
    codes: list[str] = field(default_factory=list)  # the states of the code that give its runs
    behaviours: dict[str, str] = field(default_factory=dict)  # by machine


@dataclass(frozen=True)
class Standing:
    state: str
    revision: str  # today's code's, or if that is unknown the one last in use
    reason: str = ""


class Ledger:
    """The revisions are shared with the runs. The notes are a cache, private to this copy."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._notes = folder, folder / ".notes"
        self._standings: dict[Subject, Standing] = {}
        self._settled: set[Subject] = set()

    def standing(self, subject: Subject, replays: Callable[[list[Path]], bool]) -> Standing:
        """`replays` tells whether today's code repeats the runs in some files."""
        if subject not in self._standings:
            self._standings[subject] = self._judge(subject, replays)
        return self._standings[subject]

    def in_question(self, subject: Subject) -> bool:
        """Whether judging it will take probe runs."""
        known = any(subject.code in each.codes for each in self._listed(subject))
        return not known and not self._noted(subject, subject.code) and bool(self._stored(subject))

    def behaviour(self, subject: Subject) -> str:
        """Today's, on this machine."""
        if not (noted := self._noted(subject, subject.code)):
            noted = subject.behaviour()
            require_unedited()
            with suppress(OSError):  # a store may be read-only
                self._notes.mkdir(parents=True, exist_ok=True)
                (self._notes / ".gitignore").write_text("*\n")
                self._note(subject, subject.code).write_text(noted)
        return noted

    def settle(self, subject: Subject, name: str) -> None:
        """Make `name` the revision of today's code, and know how that behaves on this machine."""
        if subject in self._settled:
            return
        *_, last = Revision(""), *self._listed(subject)
        if last.name != name or subject.code not in last.codes:
            self._write(subject, name)
        elif _machine() not in last.behaviours:
            with suppress(DataError):  # a problem that this machine cannot evaluate
                self.behaviour(subject)
        self._standings[subject] = Standing(CONFIRMED, name)
        self._settled.add(subject)

    def decide(self, subject: Subject, keep: bool) -> None:
        """Answer for a subject whose standing is unknown."""
        self.settle(subject, self._standings[subject].revision if keep else _new_name(subject))

    def _judge(self, subject: Subject, replays: Callable[[list[Path]], bool]) -> Standing:
        listed = self._listed(subject)
        for revision in listed:
            if subject.code in revision.codes:
                return Standing(CONFIRMED, revision.name)
        files, names = self._stored(subject), {each.name for each in listed}
        candidates = [each for each in reversed(listed) if each.name in files]
        candidates += [Revision(name) for name in files if name not in names]
        if not candidates:
            return Standing(CONFIRMED, _new_name(subject))

        last = candidates[0]
        try:
            for revision in candidates:
                if revision.declared is None:
                    repeats = replays(files[revision.name])
                else:
                    repeats = revision.declared == subject.declared and (
                        self.behaviour(subject)
                        in {*revision.behaviours.values(), *self._here(subject, revision)}
                    )
                if repeats:
                    with suppress(OSError):
                        self.settle(subject, revision.name)
                    return Standing(CONFIRMED, revision.name)
        except DataError as error:
            return Standing(UNKNOWN, last.name, f"was edited, and cannot be tried here: {error}")
        if (last.declared or "1") != subject.declared:
            return Standing(CHANGED, _new_name(subject), "has been revised")
        if self._here(subject, last):
            return Standing(CHANGED, _new_name(subject), "behaves differently on this machine")
        return Standing(UNKNOWN, last.name, "was edited, and its old code never ran here")

    def _here(self, subject: Subject, revision: Revision) -> set[str]:
        """How the revision has been seen to behave on this machine."""
        noted = {self._noted(subject, code) for code in revision.codes}
        return {revision.behaviours.get(_machine(), ""), *noted} - {""}

    def _note(self, subject: Subject, code: str) -> Path:
        return self._notes / digest(_machine(), subject.ledger, subject.key, code)

    def _noted(self, subject: Subject, code: str) -> str:
        with suppress(OSError, ValueError):
            text = self._note(subject, code).read_text()
            return text if len(text) == len(code) else ""  # else its writer was cut off
        return ""

    def _stored(self, subject: Subject) -> dict[str, list[Path]]:
        """The files of each revision, the newest first."""
        files = defaultdict(list)
        for file in sorted(self._folder.glob(subject.files), key=lambda f: -f.stat().st_mtime):
            files[revisions_of(file)[subject.is_problem]].append(file)
        return files

    def _listed(self, subject: Subject) -> list[Revision]:
        """The one last in use comes last."""
        path = self._folder / subject.ledger
        entries = read_json(path).get(subject.key, [])
        try:
            return [
                Revision(e["name"] + "", e["declared"] + "", e["codes"] + [], e["behaviours"] | {})
                for e in entries
            ]
        except (KeyError, TypeError) as error:
            raise damaged(path) from error

    def _write(self, subject: Subject, name: str) -> None:
        seen = {}
        with suppress(DataError):
            seen[_machine()] = self.behaviour(subject)
        require_unedited()
        with locked(path := self._folder / subject.ledger):
            revisions = {each.name: each for each in self._listed(subject)}
            old = revisions.pop(name, Revision(name))
            codes = list(dict.fromkeys([*old.codes, subject.code]))
            revisions[name] = replace(
                old, declared=subject.declared, codes=codes, behaviours=old.behaviours | seen
            )
            write_json(path, read_json(path) | {subject.key: [*map(asdict, revisions.values())]})


def _new_name(subject: Subject) -> str:
    return subject.code[:8]


def _machine() -> str:
    return digest(str(probes.EDITION), *probes.machine().values())
