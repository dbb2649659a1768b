"""The fields of the records that ``show`` prints whole, under the names that a reader sees."""

from typing import Any

from gevazp_compat.messages import msg, named

_NAMES = named(
    msg("aggregate on"),
    msg("aggregation"),
    msg("annual term"),
    msg("artificial"),
    msg("basin"),
    msg("basins"),
    msg("centroid"),
    msg("code"),
    msg("compensate"),
    msg("conditioned"),
    msg("configuration"),
    msg("dadger"),
    msg("decomp list"),
    msg("downstream"),
    msg("energy"),
    msg("enso"),
    msg("every plant"),
    msg("extra days"),
    msg("first month"),
    msg("first month year"),
    msg("first year"),
    msg("forecast"),
    msg("forecast output"),
    msg("formula"),
    msg("general"),
    msg("history"),
    msg("incrementals"),
    msg("keep order"),
    msg("kind"),
    msg("lag rule"),
    msg("last fit year"),
    msg("last month"),
    msg("last month year"),
    msg("last year"),
    msg("lateral"),
    msg("max order"),
    msg("month"),
    msg("monthly correlation"),
    msg("name"),
    msg("openings"),
    msg("past weeks"),
    msg("print report"),
    msg("print scenarios"),
    msg("print tests"),
    msg("prospective"),
    msg("prospective file"),
    msg("registry"),
    msg("report"),
    msg("rule set"),
    msg("rules"),
    msg("sampling"),
    msg("seeded"),
    msg("series"),
    msg("similarity"),
    msg("sort plants"),
    msg("station"),
    msg("station count"),
    msg("stations"),
    msg("status"),
    msg("title"),
    msg("totals"),
    msg("travel hours"),
    msg("tree"),
    msg("trend"),
    msg("trend by reservoir"),
    msg("trend from file"),
    msg("trend output"),
    msg("unknown lines"),
    msg("weeks ahead"),
    msg("weeks observed"),
    msg("wide"),
    msg("wind"),
    msg("write forecast"),
    msg("write trend"),
    msg("year"),
    msg("years"),
)
SWITCHES = {True: msg("True"), False: msg("False"), None: msg("None")}
_AGGREGATIONS = named(msg("none"), msg("flows"), msg("noise"))


def _said(name: str, value: Any) -> object:
    if isinstance(value, bool | None):
        return SWITCHES[value]
    return _AGGREGATIONS.get(value, value) if name == "aggregation" else value


def fields_of(record: Any) -> dict[str, object]:
    return {
        _NAMES[name.replace("_", " ")]: _said(name, value)
        for name, value in record._asdict().items()
        if not name.startswith("place")
    }
