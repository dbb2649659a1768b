"""The result of ``hindcast``, for the terminal."""

from gevazp_compat.messages import arranged, msg, plural
from gevazp_compat.reports.documents.plain import Document
from gevazp_compat.reports.wording import percent

_LARGEST_SHOWN = 8


def _row(name: str, scores: Document) -> str:
    low, high = scores["interval"] or (None, None)
    interval = msg("{first} to {last}", first=percent(low, 1, "+"), last=percent(high, 1, "+"))
    return arranged(
        "{:<20.20}{:+8.1%}{:>20}{:9.0%}{:6.0%}{:+9.1%}{:+7.1%}",
        name,
        scores["crps_change"],
        interval if scores["interval"] else msg("n/a"),
        *scores["coverage"],
        *scores["bias"],
    )


def hindcast_lines(document: Document, trial: str) -> list[str]:
    """Lay out the scores. ``trial`` describes the model on trial."""
    plants, own = document["plants"], document["models"][1]
    largest = sorted(plants, key=lambda plant: -plant["mean"])[:_LARGEST_SHOWN]
    better, pair = sum(plant["crps_change"] < 0 for plant in plants), (msg("trial"), "deck")
    return [
        *document["notes"],
        msg(
            "{years}, one month ahead: the trial, {trial}, against the deck's own {own}",
            years=document["title"],
            trial=trial,
            own=own,
        ),
        "",
        arranged(
            "{:>28}{:>20}{:>18}{:>13}",
            "CRPS",
            msg("95% interval"),
            msg("80% coverage"),
            msg("bias"),
        ),
        arranged("{:>28}{:>29}{:>6}{:>9}{:>7}", msg("change"), *pair, *pair),
        _row(plural("mean of {n} plant", "mean of {n} plants", len(plants)), document),
        *(
            _row(msg("energy, {region}", region=item["name"]), item)
            for item in document["submarkets"]
        ),
        *(_row(plant["name"], plant) for plant in largest),
        "",
        plural(
            "a negative change is better; the trial is better at {better} of {n} plant",
            "a negative change is better; the trial is better at {better} of {n} plants",
            len(plants),
            better=better,
        ),
    ]
