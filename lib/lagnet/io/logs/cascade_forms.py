"""The ways to write one item on a line, as NetInf and the data of diffusion prediction do."""

import re
from typing import NamedTuple

_ID = r"[^\s,;:]+"
_TIME = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"


class Form(NamedTuple):
    #: Matches a line. Its groups are the `item`, the `first` adopter if that has no time, and
    #: the `rest`: ids and times in turn. Paths also have the `start` that their times count from.
    pattern: str
    shown: str

    def fits(self, line: str) -> bool:
        return bool(re.match(self.pattern, line))

    def times(self, line: str) -> list[float]:
        found = re.match(self.pattern, line)
        return [float(time) for time in tokens(found["rest"])[1::2]] if found else []

    def without_cut_pair(self, line: str) -> str:
        """A line without a last pair that was cut short, if that is all that is wrong with it."""
        starts = [found.start() for found in re.finditer(_ID, line)]
        if self.fits(line) or not starts:
            return line
        has_time = re.fullmatch(_TIME, tokens(line)[-1])
        for start in starts[-1:] if has_time else reversed(starts[-2:]):
            kept = line[:start].rstrip(" \t,")
            if not kept or self.fits(kept):
                return kept
        return line


def _form(shown: str, inside: str, between: str, item: str = "", first: str = "") -> Form:
    pair = f"{_ID}{inside}{_TIME}"
    rest = f"{pair}(?:{between}{pair})*"
    rest = rf"(?:\s+{rest})?" if first else rest
    item = rf"(?:(?P<item>{item});\s*)?" if item else "(?P<item>)"
    return Form(rf"^{item}(?P<first>{first})(?P<rest>{rest})\s*[,;]*$", shown)


# InfoPath puts the cascade's own id first. Other cascades are numbered from 1.
NETINF = _form("id,time,id,time", " *, *", " *[,;] *", item="[^,;]+")
# The retweets of DeepHawkes and its successors: each with the path that it took from the root.
PATHS = Form(
    rf"^(?P<item>{_ID})\s+(?P<first>{_ID})\s+(?P<start>{_TIME})\s+\d+"
    rf"(?P<rest>(?:\s+{_ID}:{_TIME})*)$",
    "item root start count root:0 root/id:delay",
)
_FORMS = (
    NETINF,
    _form("id,time id,time", ", *", r"\s+"),
    _form("id:time id:time", ":", r"[\s,]+"),
    _form("id time,id time", r"\s+", r"(?:\s*,\s*|\s+)"),
    _form("id id time,id time", r"\s+", r"(?:\s*,\s*|\s+)", first=_ID),
    PATHS,
)


def tokens(line: str) -> list[str]:
    return re.findall(_ID, line)


def likeliest(lines: list[str]) -> Form:
    """The form that most lines have. The last counts for less, since it may be cut short."""

    def fit(form: Form) -> tuple[int, bool]:
        fitting = [form.fits(line) for line in lines]
        return sum(fitting[:-1]), any(fitting[-1:])

    return max(_FORMS, key=fit)


def may_be_cascades(lines: list[str]) -> bool:
    """Whether the first line and most others could be cascades, some with several adopters."""
    fitting = list(filter(likeliest(lines).fits, lines))
    are_most = fitting[:1] == lines[:1] and len(fitting) * 2 >= len(lines)
    return are_most and any(len(tokens(line)) > 2 for line in fitting)


def are_cascades(lines: list[str]) -> bool:
    """Whether the lines can be no table: they mix two marks, or vary in length and are sorted."""
    for form in _FORMS if lines else ():
        last = form.without_cut_pair(lines[-1])
        whole = [*lines[:-1], last] if last else lines[:-1]
        if not whole or not all(map(form.fits, whole)):
            continue
        if form is PATHS:
            return _are_paths(whole)
        times = [form.times(line) for line in whole]
        longest = max(map(len, times))
        vary = len({len(form.times(line)) for line in lines if form.fits(line)}) > 1
        in_order = all(one == sorted(one) for one in times)
        two_marks = any(re.search(r"\S\s+[^\s,]", x) and re.search(r"[,:]\S", x) for x in whole)
        if longest == 1 and all(re.fullmatch(r"\S+ \S+ \S+,", line) for line in whole):
            two_marks = True  # a table's rows would end in a blank, its separator
        if (two_marks and in_order) or (longest > 2 and (two_marks or (in_order and vary))):
            return True
    return False


def _are_paths(lines: list[str]) -> bool:
    """Whether they start at their root, as a clock at the end of a table's row does not."""
    paths = [(line.split()[1], path) for line in lines for path in line.split()[4:]]
    from_root = sum(re.split("[/:]", path)[0] == root for root, path in paths)
    return from_root * 2 > len(paths) or any("/" in path for _, path in paths)
