"""Which algorithm and problem a file is about, from its name, a manifest and the arguments."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import pandas as pd

from shadebook.problems import SUITES, Suite
from shadebook.problems.competitions import COMPETITIONS, DIM, SUITE
from shadebook.results.cells import ResultFileError
from shadebook.results.curves import About
from shadebook.results.headings import FUNCTION, RUN
from shadebook.results.logs import indexed
from shadebook.results.request import Request

Pattern = str | re.Pattern[str]
Names = dict[Path, "Name"]
Reading = dict[str, re.Match[str]]  # where the function and the dimension stand

MANIFEST = "shadebook.json"  # beside the files that `write_results` made
README = "Readme.txt"  # which it adds to an entry
ENDINGS = ".csv", ".dat", ".mat", ".tsv", ".txt", ".xls", ".xlsx"
_LOG_FOLDERS = "data_f[0-9]*"  # as IOHprofiler and COCO make them

_YEAR = r"(?i)[-_ ]?cec[-_ ]?(20\d\d)(?!\d)"
_DIM = "d|dims?|dimensions?|problem[-_ ]?size"
_TAGS = {  # the surest first
    "function": [
        r"(?:^|(?<=[-_ ]))f#?(\d+)(?=$|[-_ ])",
        rf"(?<![a-z])(?:{FUNCTION}|fid)[-_ #=]?(\d+)",
        r"(?:^|(?<=[-_ ]))s#?(\d+)(?=$|[-_ ])",
    ],
    "dim": [
        r"(?:^|(?<=[-_ ]))d#?(\d+)(?=$|[-_ ])",
        rf"(\d+)(?:(?:{_DIM})(?![a-z\d])|-d(?=_))",
        rf"(?<![a-z])(?:{_DIM})[-_ #=]?(\d+)",
        rf"(\d+)[-_ ](?:{_DIM})(?![a-z])",
    ],
    "run": [rf"(?<![a-z])(?:{RUN})[-_ #=]?(\d+)"],
}
_OTHER_NUMBERS = (
    r"(?<![a-z])(?:pop[-_]?(?:size)?|np|seed|v|version|batch|part|copy)[-_ #=]?\d+"
    r"|\(\d+\)|20\d\d[-_.]\d\d[-_.]\d\d|(?<!\d)0\.\d+"
)
_FIELDS = {"algorithm": ".+?", "suite": r"(?:cec)?[-_ ]?20\d\d(?:-revised)?"}
_FIELDS |= dict.fromkeys(["function", "dim", "budget", "run"], r"\d+")


@dataclass
class Name:
    """What a name `says`. It is `firm` in a competition's own form, or under a user's pattern."""

    says: About
    firm: bool = False
    ours: bool = False
    bare: About = field(default_factory=dict)  # if its numbers are not to be used


def encoded(algorithm: str) -> str:
    """Percent-encoded, so that any title is one harmless name and reads back as it was."""
    return re.sub(r"^[-.]", lambda sign: f"%{ord(sign[0]):X}", quote(algorithm, safe=""))


def _edition(name: Any) -> str:
    """Spellings such as "CEC 2017" or "2017", as "cec2017"."""
    return re.sub(r"^(?:cec)?[-_ ']*(?=20\d\d)", "cec", str(name).lower())


def _suite_or_none(name: Any) -> str | None:
    plain = _edition(name)
    return SUITE if plain in ("cec2018", *COMPETITIONS) else plain if plain in SUITES else None


def suite_of(name: Any) -> str:
    if not (suite := _suite_or_none(name)):
        raise ResultFileError(f"unknown suite {name!r}; suite= takes {', '.join(SUITES)}")
    return suite


def named_files(path: Path, pattern: Pattern | None, suite: str | None, request: Request) -> Names:
    """The files to read, and what their names, or the manifest beside them, say."""
    stated, files = request.stated, [path]
    manifest = _manifest((path if path.is_dir() else path.parent) / MANIFEST)
    if path.is_dir() and not pattern and (logs := indexed(path)):
        return {file: Name(says, firm=True, ours=True) for file, says in logs.items()}
    if path.is_dir():
        files = sorted([*path.iterdir(), *path.glob(f"{_LOG_FOLDERS}/*.dat")])
        files = [file for file in files if not file.name.startswith((".", "~$"))]
        files = [file for file in files if pattern or file.suffix.lower() in ENDINGS]
        files = [file for file in files if not (manifest and file.name == README)]
    usual_dim = DIM if _edition(suite) in COMPETITIONS else None
    if pattern is None:
        named = _by_custom(files, stated.get("dim", usual_dim), request)
    elif not (named := _by_pattern([file for file in files if file.is_file()], pattern)):
        raise ResultFileError(f"no name fits pattern={pattern!r}")
    elif len(named) < len(files):
        request.notes.append(f"{len(files) - len(named)} files do not fit the pattern")
    named |= {f: Name(manifest[f.name], firm=True, ours=True) for f in named if f.name in manifest}

    # A suite that no name has corrects the names, as "cec2020-revised" must.
    said = {_suite_or_none(name.says.get("suite")) for name in named.values()}
    for name in named.values():
        if usual_dim or _edition(name.says.get("suite")) in COMPETITIONS:
            name.says = {"dim": stated.get("dim", DIM)} | name.says
        for says in name.says, name.bare:
            if "suite" in stated and stated["suite"] not in said:
                says["suite"] = stated["suite"]
    return named


def _manifest(file: Path) -> dict[str, About]:
    """What it says of each file. A name NAME_FUNCTION_DIM of ours has the rest."""
    try:
        entries = json.loads(file.read_bytes()) if file.exists() else {}
        for name, entry in entries.items():
            entry |= {"suite": entry["suite"], "budget": entry["budget"]}
            if found := re.fullmatch(r"(.*)_(\d+)_(\d+)\.\w+", name):
                entry.update(algorithm=unquote(found[1]), function=int(found[2]), dim=int(found[3]))
    except (ValueError, KeyError, AttributeError, TypeError) as error:
        raise ResultFileError(f"it is damaged; restore or delete it ({error})", 0, file) from None
    return entries


def about_file(name: Name, own: set[str], request: Request) -> About:
    """What the name and the arguments say, beside the file's `own` columns.

    Its function numbers are `fixed` if known to be official, and `trusted` if taken to be.
    """
    says, stated, alone = name.says, request.stated, request.alone
    suite = stated.get("suite") or _suite_or_none(says.get("suite"))
    if not name.firm and "function" in own and ("function" in says or "dim" in own):
        says = name.bare  # the numbers in such a table's name are something else
    elif not name.firm and alone and "function" in says:
        sure = suite and (suite != "cec2017" or request.numbering)  # a guess is no reason to ask
        if "function" in stated:
            sure = stated["function"] - says["function"] in (0, 1)  # with or without F2
        says = says if sure else name.bare
    about = says | stated if alone else stated | says
    if "budget" in stated and name.ours:
        about["budget"] = stated["budget"]
    if "suite" in about:
        unwanted = "suite" in stated and not _suite_or_none(about["suite"])
        about["suite"] = about["suite"] if unwanted else suite_of(about["suite"])
    elif "suite" not in own and "function" not in stated:
        about.pop("function", None)  # it may be a CEC 2017 number that skips F2
    by_argument = "function" in stated and (alone or "function" not in says)
    fixed = "function" not in own and (name.ours or by_argument)
    return about | {"fixed": fixed, "trusted": fixed}


def labelled(table: pd.DataFrame, about: About) -> pd.DataFrame:
    """With whatever its own columns do not say."""
    if "suite" in table:
        suites = {name: suite_of(name) for name in table["suite"].unique()}
        # Who writes "CEC 2017" beside each function means the official numbers, unless with a 2.
        if all("2017" in name for name in suites) and "function" in table:
            table["trusted"] = not (table["function"] == 2).any()
        table["suite"] = table["suite"].map(suites)
    table = table.assign(**{k: v for k, v in about.items() if k not in table})
    if "function" in table and "dim" not in table and {*table.get("suite", ())} == {"cec2011"}:
        suite = SUITES["cec2011"]
        table["dim"] = table["function"].map({f: suite.dim_of(f) for f in suite.functions})
    return table


def _by_pattern(paths: list[Path], pattern: Pattern) -> Names:
    """The names that fit a pattern such as "{algorithm}_{dim}_{function}*", or a regex."""
    if isinstance(pattern, str) and "(?P<" not in pattern:
        parts = re.split(r"\{(\w*)\}", pattern)
        parts[::2] = [re.escape(text).replace(r"\*", ".*?") for text in parts[::2]]
        parts[1::2] = [f"(?P<{key}>{_FIELDS.get(key)})" for key in parts[1::2]]
        pattern = "(?i)" + "".join(parts)
    try:
        form = re.compile(pattern)
    except (re.error, TypeError) as error:
        raise ValueError(f"pattern cannot be understood: {error}") from None
    if unknown := set(form.groupindex) - set(_FIELDS):
        raise ValueError(f"pattern may have the fields {', '.join(_FIELDS)}, not {min(unknown)}")
    names = {}
    for path in paths:
        if found := form.fullmatch(path.stem) or form.fullmatch(path.name):
            texts = {key: text for key, text in found.groupdict().items() if text}
            says = texts | {key: int(texts[key]) for key in texts.keys() - {"algorithm", "suite"}}
            usual = _without_year(path)[1] | {"algorithm": _title(path, "")}
            names[path] = Name(usual | says, firm=True)
    return names


def _by_custom(paths: list[Path], dim: int | None, request: Request) -> Names:
    """Names that differ only in their numbers are read alike, in the way that fits the suite."""
    alike, names = defaultdict(list), {}
    for path in paths:
        stem, year = _without_year(path)
        ways, firm = _readings(stem)
        bare = year | {"algorithm": _title(path, stem.strip("_"))}
        names[path] = Name({**bare}, firm, bare=bare)
        form = re.sub(r"\d+", "0", stem), len(ways)
        alike[form, year.get("suite"), firm].append((path, stem, ways))
    for (_, edition, firm), group in alike.items():
        suite = SUITES.get(request.stated.get("suite") or _suite_or_none(edition) or "")
        chosen = _choice([w for *_, w in group], suite, dim if request.alone or not firm else None)
        for path, stem, ways in group:
            if (way := ways[chosen]).keys() - {"run"}:
                title = stem[: min(found.start() for found in way.values())]
                title = title.strip("_" if firm else "-_ .#").removesuffix("_CEC26_SOP")
                names[path].says |= _numbers(way) | {"algorithm": _title(path, title)}
    return names


def _title(path: Path, text: str) -> str:
    """A name without a title, or with a logger's, takes its folder's."""
    folder = path.resolve().parent
    folder = folder.parent if folder.match(_LOG_FOLDERS) else folder
    return folder.name if text in ("", "IOHprofiler", "bbobexp") else unquote(text)


def _without_year(path: Path) -> tuple[str, About]:
    year = re.search(_YEAR, path.stem)
    return (path.stem.replace(year[0], ""), {"suite": f"cec{year[1]}"}) if year else (path.stem, {})


def _readings(stem: str) -> tuple[list[Reading], bool]:
    """What a name says outright, then each guess at it; and whether its form is a competition's."""
    rest = re.sub(f"(?i){_OTHER_NUMBERS}", lambda found: "~" * len(found[0]), stem)
    tags: Reading = {}
    for key, forms in _TAGS.items():
        if found := next(filter(None, (re.search(f"(?i){form}", rest) for form in forms)), None):
            tags[key] = found
            rest = rest[: found.start()] + "~" * len(found[0]) + rest[found.end() :]
    firm = any(re.search(f"(?i){form}", stem) for form in _TAGS["function"][::2])
    free = list(re.finditer(r"(?i)[-_ ]?(?<![a-z\d])(\d{1,3})(?![a-z\d])", rest))
    open_keys = [key for key in ("function", "dim") if key not in tags]
    if len(open_keys) == 2 and len(free) == 1:
        glued = re.search(rf"(?i)(?<=[a-z])(\d\d?)(?={free[0][0]}(?!\d))", rest)
        free = [glued, *free] if glued else free
    ways = [
        tags | dict(zip(keys, numbers, strict=False))
        for keys in ([open_keys] if len(free) > 1 else permutations(open_keys))
        for numbers in permutations(free[:6], min(len(free), len(open_keys)))
    ]
    usual = re.search(r"_(\d\d?|100)(?=_\d+$)", stem)  # jSO_5_30, or else IMODE2_10
    usual = usual or (None if firm else re.search(r"(?<=[A-Za-z])(\d\d?)(?=_\d+$)", stem))
    last = re.search(r"_(\d+)$", stem)
    if usual and last and not re.search(r"(?i)[-_ ](?:d|dims?_?)$", stem[: usual.start(1)]):
        return [{"function": usual, "dim": last}, {"function": last, "dim": usual}, *ways], True
    if not firm and re.search(r"(?i)(?<![a-z])(?:time|timing|complexity|readme)", stem):
        return [{}], False
    return [tags, *ways], firm


def _numbers(reading: Reading) -> dict[str, int]:
    return {key: int(found[1]) for key, found in reading.items()}


def _choice(readings: list[list[Reading]], suite: Suite | None, dim: int | None) -> int:
    """The way to read these names that makes the most problems of the suite, if one does."""
    ways = [[_numbers(way) for way in same] for same in zip(*readings, strict=True)]
    fitting = [[each for each in way if _fits(each, suite)] for way in ways]
    if len(readings) == 1 and dim:  # one file, whose dimension we know
        agreeing = [[each for each in way if each.get("dim", dim) == dim] for way in fitting]
        fitting = agreeing if any(agreeing[1:]) else fitting
    complete = {"function", "dim"} <= ways[0][0].keys()
    if complete and len(fitting[0]) == len(readings):
        return 0
    problems = [len({(each.get("function"), each.get("dim")) for each in way}) for way in fitting]
    problems[0] *= complete
    best = [i for i, count in enumerate(problems) if count == max(problems) > 0]
    untagged = ways[0][0].keys() <= {"run"}
    is_pair = untagged and len(ways) == 3 and {"function", "dim"} <= ways[1][0].keys()
    agreed = all(ways[i] == ways[best[0]] for i in best)
    return best[0] if best and (agreed or is_pair) else 0  # in a pair the function usually leads


def _fits(numbers: dict[str, int], suite: Suite | None) -> bool:
    functions, dims = tuple(range(1, 31)), [5, 10, 15, 20, 30, 50, 100]
    if suite:  # the organisers' programs have some dimensions that we lack
        more = (5, 100) if suite.name.startswith("cec2020") else (20, 100)
        functions = suite.functions
        dims = [*suite.dims, *more] if suite.dims else [*map(suite.dim_of, functions)]
    return numbers.get("function", 1) in functions and numbers.get("dim", dims[0]) in dims
