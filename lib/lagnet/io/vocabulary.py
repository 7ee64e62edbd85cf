"""The usual names of columns, and what a cell looks like when it holds a time or nothing."""

import re
import unicodedata
from collections.abc import Sequence

from lagnet.io.reading import Reading

#: How well a name fits a role.
NO_FIT, POSSIBLE, USUAL, LITERAL, STANDARD = range(5)

_USUAL = {
    "node": "node user state adopter actor agent person individual customer member account author "
    "participant vertex who uid usr screen buyer client reviewer nutzer benutzer kunde utilisateur "
    "usuario utente knoten orgresource conceptname",
    "item": "item product policy cascade meme hashtag innovation contagion what iid sku asin "
    "produkt produit producto produto prodotto artikel",
    "time": "time timestamp date datetime year when t ts epoch unixtime eventtime adoptedat "
    "zeit datum jahr zeitstempel fecha annee heure tiempo",
    "source": "source src from fromnode sourcenode tail sender node1 id1 v1 nodea user1 ego "
    "vertex1 startnode follower quelle von",
    "target": "target dst dest destination to tonode targetnode head receiver recipient node2 id2 "
    "v2 nodeb user2 alter vertex2 endnode followee ziel nach",
}
_POSSIBLE = {
    "node": "country city county region firm company organization organisation site blog domain "
    "host school hospital farm farmer patient student player employee subject entity visitor "
    "device handle email name neuron electrode",
    "item": "topic tag url link post tweet message article story video movie film song track book "
    "game app feature technology law bill content object thread event disease strain outbreak "
    "campaign title repo package idea behavior behaviour",
    "time": "day month week hour quarter step period round tick wave at on created adopted seconds",
    "source": "origin start",
    "target": "end",
}
_WORDS = {role: (set(_USUAL[role].split()), set(_POSSIBLE[role].split())) for role in _USUAL}
#: The item and the time of a process log (XES).
_STANDARD = {"item": ["case", "concept", "name"], "time": ["time", "timestamp"]}
#: How many cells of a row are searched for these names. A wide table has thousands.
_MOST_NAMES = 200
#: What may follow a name without changing its meaning.
_SUFFIX = re.compile(r"(?<=.{3})(ids?|name|label|key|code|uuid|number|num|no|idx|index|utc|ms|ns)$")
_MEASURES = re.compile(
    r"id|weight|tie|score|rating|stars|price|amount|quantity|count|rank|type|label"
)
#: The type that RecBole and Neo4j put after a name.
_TYPE = re.compile(r"(?i)(?<=.):(token|float|double|int|integer|long|str|string)(_seq|\[\])?$")

#: A missing time, or no adoption. An id that is spelled like this is still an id.
MISSING = (
    r"(?i)^(|na|n/a|n\.a\.|<na>|nan|nat|\(?null\)?|none|nil|\\N|[-–—.?]+|\+?inf(inity)?|never"
    r"|unknown|missing|#[a-z/0]+[!?]?|0000-00-00.*)$"
)
#: From 1989 to 2033, in seconds or milliseconds.
UNIX_TIME = re.compile(r"([6-9]|1\d)\d{8}(\d{3}|\.\d+)?")
#: The days by which spreadsheets number the dates from 1954 to 2064.
SERIAL_DAY = r"^[2-5]\d{4}([.,]\d+)?$"
YES = r"(?i)^(\+?1([.,]0*)?(e[-+]?0+)?|true|t|yes|y)$"
NO = r"(?i)^([-+]?(0+([.,]0*)?|[.,]0+)(e[-+]?\d+)?|false|f|no|n)$"
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d\s.,'’]*(e[-+]?\d+)?", re.IGNORECASE)
_DATE = re.compile(
    r"^\d{1,4}([-/.年] ?)\d{1,2}([-/.月] ?\d|$)|^\d\d?/\d{4}$|\d:\d\d|^\d{8}T\d|^\d{4}\W?[qw]\d"
    r"|^q[1-4]\W?\d{4}$|^\d\d?\w{0,2}\W+[^\W\d]{3,9}\W+\d{2,4}$|^\d\d[a-z]{3}\d{4}$"
    r"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W.*\d{4}$",
    re.IGNORECASE,
)


def untyped(name: str) -> str:
    return _TYPE.sub("", name)


def words(name: str) -> list[str]:
    """The words of a column's name, in lower case, without accents or a unit in brackets.

    >>> words("Année"), words("eventTime (UTC)"), words("user_ID")
    (['annee'], ['event', 'time'], ['user', 'id'])
    """
    plain = unicodedata.normalize("NFKD", untyped(name))
    plain = re.sub(r"(?<=.)[(\[].*|[\u0300-\u036f]", "", plain)
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())


def name_fit(name: str, role: str) -> int:
    """How well the name of a column fits a role.

    >>> [name_fit(name, "item") for name in ("Item", "cascade_id", "new product", "price")]
    [3, 2, 1, 0]
    """
    parts = words(name)
    if parts == _STANDARD.get(role):
        return STANDARD
    if parts == [role]:
        return LITERAL
    usual, possible = _WORDS[role]
    joined = "".join(parts)
    stems = {joined, joined.removesuffix("s"), _SUFFIX.sub("", joined), joined.removesuffix("id")}
    if stems & usual:
        return USUAL
    parts = [part for part in parts if not _SUFFIX.fullmatch(f"any{part}", 3)]
    # A compound is named by its last word ("adopting state"), or by its first ("date joined").
    ends = parts[-1:] + (parts[:1] if role not in ("node", "item") else [])
    if stems & possible or {*ends} & usual or (role == "time" and {*parts[-1:]} & possible):
        return POSSIBLE
    return NO_FIT


def roles_named(cells: Sequence[str], reading: Reading) -> int:
    """How much a row reads like a header: 1 for each role it names, 2 for each name given."""
    roles = reading.roles
    given = {str(reading.options[role]).casefold() for role in roles if reading.gives(role)}
    times = {cell for cell in cells[:_MOST_NAMES] if is_time(cell)}
    names = {*cells[:_MOST_NAMES]} - times
    least = POSSIBLE if reading.is_log and not times else USUAL
    fits = [{name for name in names if name_fit(name, role) >= least} for role in roles]
    named = min(sum(map(bool, fits)), len(set[str]().union(*fits)))
    if times and named < len(roles):
        named = 0  # "user,product,3" is data
    return named + 2 * sum(name.casefold() in given for name in names)


def is_missing(text: str) -> bool:
    return bool(re.match(MISSING, text))


def is_zero(text: str) -> bool:
    return bool(re.match(NO, text))


def is_measure(name: str) -> bool:
    """Whether a column of numbers with this name is neither a time nor the end of an edge."""
    return bool(_MEASURES.fullmatch(untyped(name).lower()))


def is_total(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)((grand |sub)?totals?|sum|summe|gesamt|average|mean)\W*", text))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_date(text: str) -> bool:
    return len(text) < 80 and bool(_DATE.search(text)) and not re.fullmatch(r"\d+\.\d+", text)


def is_time(text: str) -> bool:
    return is_number(text) or is_date(text)
