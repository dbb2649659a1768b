"""A deck's stations by name, for wherever a user may give a name in place of a number."""

from collections.abc import Iterable
from pathlib import Path

from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.table import column_key
from gevazp_compat.formats.gevazp.directory import Directory, is_named
from gevazp_compat.formats.gevazp.modif import Modifications
from gevazp_compat.messages import listing, msg
from gevazp_compat.river.cascade import ZERO_STATION


def _names(deck: Path) -> list[dict[int, str]]:
    """Return, by station, its own name and then its plant's."""
    directory = Directory(deck)
    try:
        cascade = DecompFiles.at(deck).cascade(Modifications())
        plants = {p.artificial if p.dry else p.station: p.name for p in cascade.plants}
    except InputError:
        plants = {p.station: p.name for p in reversed(directory.plants.values())}
    return [directory.stations, plants]


def find_station(word: str, deck: Path) -> tuple[int, str]:
    """A station's number and name, from either. A name may be a plant's, or part of one."""
    stations, plants = _names(deck)
    if word.strip().lstrip("+-").isdecimal():
        return int(word), stations.get(int(word)) or plants.get(int(word), "")
    near: dict[int, str] = {}
    for names in (stations, plants):
        real = {n: name for n, name in names.items() if n not in (0, ZERO_STATION)}
        if len(exact := [n for n, name in real.items() if is_named(word, name)]) == 1:
            return exact[0], real[exact[0]]
        near |= {n: name for n, name in real.items() if column_key(word) in column_key(name)}
    if len(near) != 1:
        choices = listing(f"{name} ({n})" for n, name in near.items())
        raise InputError(
            msg("{deck}: {word!r} could be {choices}", deck=deck, word=word, choices=choices)
            if near
            else msg("{deck}: no station or plant here is named {word!r}", deck=deck, word=word)
        )
    return next(iter(near.items()))


def station_numbers(given: Iterable[int | str], deck: Path) -> list[int]:
    """Return the numbers of some stations, of which any may be given by its name."""
    words = (str(each).strip() for each in given)
    return [int(word) if word.isdecimal() else find_station(word, deck)[0] for word in words]
