"""Values that show in a notebook as small tables with units."""

import dataclasses
import html
import math
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas

_PREFIXED = dict.fromkeys("WJAF", (1e-15, 1.0)) | {"Hz": (1, 1e11)}
_PREFIXES = {3: "G", 2: "M", 1: "k", 0: "", -1: "m", -2: "µ", -3: "n", -4: "p", -5: "f"}
_MOST_SHOWN = 6
SUBSCRIPTED = re.compile(r"(?<![^\s(·])([A-Zα-ω])_([A-Za-z]{1,3})(?![^\s),:²])")  # not P_s.csv


def quantity(label: str, unit: str = "", **options: Any) -> Any:
    """A dataclass field that knows how to present itself."""
    return dataclasses.field(metadata={"label": label, "unit": unit}, **options)


def with_unit(value: object, unit: str = "", digits: int = 6) -> str:
    """
    >>> with_unit(0.0007, "J"), with_unit(2.6473689, "bit/s/Hz"), with_unit(math.nan, "W")
    ('700 µJ', '2.64737 bit/s/Hz', '–')
    >>> with_unit(5e-6, "A")
    '5 µA'
    """
    if value is None:
        return ""
    if isinstance(value, np.ndarray):
        if value.size > _MOST_SHOWN:
            ends = (with_unit(value.flat[i], unit, digits) for i in (0, -1))
            return f"{value.size:,} values: {' … '.join(ends)}"
        return ", ".join(with_unit(item, unit, digits) for item in value.flat)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, complex | np.complexfloating):
        return f"{value:.{digits}g} {unit}".strip()
    if not isinstance(value, float | int | np.number):
        return str(value)
    number = float(f"{value:.{digits}g}")
    if math.isnan(number):
        return "–"
    low, high = _PREFIXED.get(unit, (0, 0))
    if low <= abs(number) < high:
        thousands = math.floor(math.log10(abs(number)) / 3)
        number, unit = number / 1000.0**thousands, _PREFIXES[thousands] + unit
    return f"{number:.6g} {unit}".replace("inf", "∞").strip()


def markup(text: str) -> str:
    """Plain text as HTML, with a symbol's subscript lowered.

    >>> markup("M·P_s < p_eh + σ_A²")
    'M·P<sub>s</sub> &lt; p_eh + σ<sub>A</sub>²'
    """
    return SUBSCRIPTED.sub(r"\1<sub>\2</sub>", html.escape(text))


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        inner = (f'<{tag} style="text-align:left">{markup(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inner)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return (
        f'<table><caption style="caption-side:top;text-align:left"><b>{html.escape(caption)}</b>'
        f"</caption><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    )


def _quantities(value: Any) -> list[dataclasses.Field[Any]]:
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return [field for field in fields if "label" in field.metadata]


def table_rows(value: Any) -> list[tuple[str, str, str]]:
    """The name, meaning and value of each field that has something to show."""
    return [
        (field.name, field.metadata["label"], text)
        for field in _quantities(value)
        if (text := with_unit(getattr(value, field.name), field.metadata["unit"]))
    ]


class Tabular:
    """Base of the dataclasses whose fields are all `quantity`."""

    def _repr_html_(self) -> str:
        return html_table(type(self).__name__, ("name", "meaning", "value"), table_rows(self))

    def to_pandas(self) -> "pandas.DataFrame":
        """The values as a table.

        Returns
        -------
        pandas.DataFrame
            A column for each field, and a row for each point of a sweep, or for each mode or draw
            at that point. The index gives the row's place in the arrays. `attrs["units"]` gives
            each column's unit.

        Examples
        --------
        >>> import swipt_edu as sw
        >>> sw.solve(*sw.paper_setting(), energy=[0.5e-3, 0.7e-3]).to_pandas()[["rate", "alpha"]]
               rate     alpha
        0  5.309260  0.000000
        1  2.647369  0.583333
        """
        import pandas

        columns = self._columns()
        arrays = self._aligned([np.asarray(value) for value, _ in columns.values()])
        frame = pandas.DataFrame(dict(zip(columns, map(np.ravel, arrays), strict=True)))
        if arrays and arrays[0].ndim > 1:
            frame.index = pandas.MultiIndex.from_product(list(map(range, arrays[0].shape)))
        frame.attrs["units"] = {name: unit for name, (_, unit) in columns.items()}
        return frame

    def _columns(self) -> dict[str, tuple[Any, str]]:
        columns: dict[str, tuple[Any, str]] = {}
        for field in _quantities(self):
            value = getattr(self, field.name)
            if isinstance(value, Tabular):
                columns |= value._columns()
            elif value is not None:
                plain = isinstance(value, np.ndarray) or np.isscalar(value)
                columns[field.name] = value if plain else repr(value), field.metadata["unit"]
        return columns

    def _aligned(self, arrays: list[NDArray[Any]]) -> Sequence[NDArray[Any]]:
        """A result's extra axes, for modes or draws, come last."""
        depth = max((array.ndim for array in arrays), default=0)
        return np.broadcast_arrays(*(a.reshape(a.shape + (1,) * (depth - a.ndim)) for a in arrays))


class Comparable(Tabular):
    """Equal, and hashed, by value, even where fields are arrays."""

    def _aligned(self, arrays: list[NDArray[Any]]) -> Sequence[NDArray[Any]]:
        return np.broadcast_arrays(*arrays)

    def _key(self) -> tuple[Any, ...]:
        return tuple(
            (value.shape, value.tobytes()) if isinstance(value, np.ndarray) else value
            for value in vars(self).values()
        )

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())
