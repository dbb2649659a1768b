"""What only inflow energy needs of a dadger: ``SB``, ``EZ``, and dated ``AC`` changes."""

from dataclasses import dataclass

from gevazp_compat.files.tables.month_names import MESES
from gevazp_compat.files.text import Line, parse_each
from gevazp_compat.messages import msg

_INTEGERS = ("NUMPOS", "NPOSNW", "NUMJUS", "JUSENA", "TIPERH")
_REALS = ("VOLMIN", "VOLMAX", "JUSMED", "PROESP", "PERHID")


@dataclass(frozen=True)
class Change:
    """One value that replaces a plant's in the registry, perhaps from some date on."""

    plant: int
    keyword: str
    value: float
    term: int
    """Which coefficient of ``COTVOL``, from 1."""
    year: int
    month: int
    week: int
    """Zero stands for a blank field, in all three."""


@dataclass(frozen=True)
class EnergyRecords:
    """The names of the submarkets, the ``EZ`` marks and the changes."""

    submarkets: dict[int, str]
    passing: set[int]
    """The reservoirs with an ``EZ`` record."""
    changes: list[Change]


def _change(line: Line) -> Change:
    keyword, term, month = line.field(10, 15).upper(), 0, line.field(70, 72).lower()
    if keyword == "COTVOL":
        term = line.within(line.integer(20, 24, msg("the term")), 1, 5, msg("the term"))
        value = line.real(25, 39, keyword)
    elif keyword in _REALS:
        value = line.real(20, 49, keyword)
    else:
        value = line.to_integer(
            line.field(20, 49), msg("{keyword} (columns 20-49)", keyword=keyword)
        )
    if month not in ("", *MESES):
        raise line.error(
            msg("the month (columns 70-72) must be JAN to DEZ, not {month!r}", month=month.upper())
        )
    year = line.integer(77, 80, msg("the year"), default=0)
    week = line.integer(74, 75, msg("the week"), default=0)
    return Change(
        line.integer(5, 7, msg("the plant")),
        keyword,
        value,
        term,
        year,
        ("", *MESES).index(month),
        week,
    )


def parse_energy_records(lines: list[Line]) -> EnergyRecords:
    """Parse those records among a dadger's lines."""
    sb, ez, ac = (
        [line for line in lines if line.raw[:2].upper() == kind] for kind in ("SB", "EZ", "AC")
    )
    changes = (line for line in ac if line.field(10, 15).upper() in ("COTVOL", *_INTEGERS, *_REALS))
    return EnergyRecords(
        dict(
            parse_each(
                sb, lambda line: (line.integer(5, 6, msg("the submarket")), line.field(10, 11))
            )
        ),
        set(parse_each(ez, lambda line: line.integer(5, 7, msg("the plant")))),
        parse_each(changes, _change),
    )
