"""Before a chapter trusts a record: recompute a sample of it, and tell the reader what was read."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from compendium import page
from compendium.words import listed
from lagnet.support.messages import LagnetError, counted

#: Records keep six significant digits.
ROUNDING = 2e-5
#: Another processor rounds differently, so a fit may swap a pair or two. On `karate`, which the
#: samples use, each pair is 1/78 of the precision.
FIT_SLACK = 0.03
_MOST_NAMED = 6


def stop_if_stale(
    recorded: pd.DataFrame,
    recomputed: pd.DataFrame,
    *,
    on: Sequence[str],
    what: str,
    within: float = 1e-9,
) -> None:
    """Rows are matched by the columns `on`, and every other column of `recomputed` must agree.

    Numbers may differ by the record's rounding, and by `within`. `what` names the sample.
    """
    if recomputed.empty:
        raise ValueError(f"Nothing was recomputed for {what}, so nothing is checked.")
    old, new = (rows.set_index(list(on)) for rows in (recorded, recomputed))
    rows_differ = len(old) != len(new) or not new.index.isin(old.index).all()
    if rows_differ or not set(new.columns) <= set(old.columns):
        raise _stale(what, "the code now gives other rows or columns")
    old = old.loc[new.index]
    for column in new:
        then, now = old[column], new[column]
        if pd.api.types.is_numeric_dtype(then) and pd.api.types.is_numeric_dtype(now):
            values = then.astype(float), now.astype(float)
            agrees = np.isclose(*values, rtol=ROUNDING, atol=within, equal_nan=True)
        else:
            agrees = ((then == now) | (then.isna() & now.isna())).to_numpy()
        if not agrees.all():
            row = agrees.argmin()
            found = f"is recorded as {then.iloc[row]}, and the code now gives {now.iloc[row]}"
            raise _stale(what, f"{column} of {new.index[row]} {found}")


def _stale(what: str, difference: str) -> LagnetError:
    return LagnetError(
        f"The recorded results are stale. For {what}, {difference}.\n"
        "Undo the change to the code or its libraries, or run `make reproduce`. With a seed that "
        "is not recorded, a chapter computes its own results."
    )


def tell_origins(
    read: Sequence[str], computed: Sequence[str], *, checked: int, noun: str = "setting"
) -> None:
    """`read` and `computed` name the data set of each result. `checked` is the sample's size."""
    sentences = []
    if read:
        sentences.append(f"Read from the record: {_in_words(read, noun)}.")
        sentences.append(
            f"A sample of {counted(checked, f'recorded {noun}')} was recomputed first, and agrees."
            if checked
            else "No sample of it could be recomputed."
        )
    sentences.append(f"Computed by this run: {_in_words(computed, noun) if computed else 'none'}.")
    page.note(" ".join(sentences))


def _in_words(names: Sequence[str], noun: str) -> str:
    """
    >>> _in_words(["jazz", "ba", "jazz"], "setting")
    '3 settings, on `jazz` and `ba`'
    """
    distinct = [f"`{name}`" for name in dict.fromkeys(names)]
    if len(distinct) > _MOST_NAMED:
        distinct[_MOST_NAMED - 1 :] = [f"{len(distinct) - _MOST_NAMED + 1} others"]
    return f"{counted(len(names), noun)}, on {listed(distinct)}"
