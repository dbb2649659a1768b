"""The fields of the records that ``show`` prints whole, under the names that a reader sees."""

from typing import Any

from gevazp_compat.messages import msg

_NAMES = {
    "aggregate_on": msg("aggregate on"),
    "aggregation": msg("aggregation"),
    "annual_term": msg("annual term"),
    "artificial": msg("artificial"),
    "basin": msg("basin"),
    "basins": msg("basins"),
    "centroid": msg("centroid"),
    "code": msg("code"),
    "compensate": msg("compensate"),
    "conditioned": msg("conditioned"),
    "configuration": msg("configuration"),
    "dadger": msg("dadger"),
    "decomp_list": msg("decomp list"),
    "downstream": msg("downstream"),
    "energy": msg("energy"),
    "enso": msg("enso"),
    "every_plant": msg("every plant"),
    "extra_days": msg("extra days"),
    "first_month": msg("first month"),
    "first_month_year": msg("first month year"),
    "first_year": msg("first year"),
    "forecast": msg("forecast"),
    "forecast_output": msg("forecast output"),
    "formula": msg("formula"),
    "general": msg("general"),
    "history": msg("history"),
    "incrementals": msg("incrementals"),
    "keep_order": msg("keep order"),
    "kind": msg("kind"),
    "lag_rule": msg("lag rule"),
    "last_fit_year": msg("last fit year"),
    "last_month": msg("last month"),
    "last_month_year": msg("last month year"),
    "last_year": msg("last year"),
    "lateral": msg("lateral"),
    "max_order": msg("max order"),
    "month": msg("month"),
    "monthly_correlation": msg("monthly correlation"),
    "name": msg("name"),
    "openings": msg("openings"),
    "past_weeks": msg("past weeks"),
    "print_report": msg("print report"),
    "print_scenarios": msg("print scenarios"),
    "print_tests": msg("print tests"),
    "prospective": msg("prospective"),
    "prospective_file": msg("prospective file"),
    "registry": msg("registry"),
    "report": msg("report"),
    "rule_set": msg("rule set"),
    "rules": msg("rules"),
    "sampling": msg("sampling"),
    "seed_place": msg("another seed"),
    "simulation": msg("the final simulation"),
    "post_study_years": msg("post-study years"),
    "modified": msg("the flag of modif.dat"),
    "series": msg("series"),
    "similarity": msg("similarity"),
    "sort_plants": msg("sort plants"),
    "station": msg("station"),
    "station_count": msg("station count"),
    "stations": msg("stations"),
    "status": msg("status"),
    "title": msg("title"),
    "totals": msg("totals"),
    "travel_hours": msg("travel hours"),
    "tree": msg("tree"),
    "trend": msg("trend"),
    "trend_from_file": msg("trend from file"),
    "trend_output": msg("trend output"),
    "unknown_lines": msg("unknown lines"),
    "weeks_ahead": msg("weeks ahead"),
    "weeks_observed": msg("weeks observed"),
    "wide": msg("wide"),
    "wind": msg("wind"),
    "write_forecast": msg("write forecast"),
    "write_trend": msg("write trend"),
    "year": msg("year"),
    "years": msg("years"),
}
SWITCHES = {True: msg("True"), False: msg("False"), None: msg("None")}
_AGGREGATIONS = {"none": msg("none"), "flows": msg("flows"), "noise": msg("noise")}


def _said(name: str, value: Any) -> object:
    if isinstance(value, bool | None):
        return SWITCHES[value]
    return _AGGREGATIONS.get(value, value) if name == "aggregation" else value


def fields_of(record: Any) -> dict[str, object]:
    """Return a record's values, each under its name."""
    return {
        _NAMES[name]: _said(name, value)
        for name, value in record._asdict().items()
        if not name.startswith("place")
    }
