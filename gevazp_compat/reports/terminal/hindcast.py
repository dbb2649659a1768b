"""The result of ``hindcast``, for the terminal."""

from gevazp_compat.reports.pages.documents import Document

_LARGEST_SHOWN = 8


def _row(name: str, scores: Document) -> str:
    interval = "{:+.1%} to {:+.1%}".format(*scores["interval"]) if scores["interval"] else "n/a"
    (covered, own_covered), (bias, own_bias) = scores["coverage"], scores["bias"]
    change = f"{name:<20.20}{scores['crps_change']:+8.1%}{interval:>20}"
    return f"{change}{covered:9.0%}{own_covered:6.0%}{bias:+9.1%}{own_bias:+7.1%}"


def hindcast_lines(document: Document) -> list[str]:
    plants, own = document["plants"], document["models"][1]
    largest = sorted(plants, key=lambda plant: -plant["mean"])[:_LARGEST_SHOWN]
    better = sum(plant["crps_change"] < 0 for plant in plants)
    return [
        *document["notes"],
        f"{document['title']}, one month ahead: {document['flags'] or own} against the "
        f"deck's own {own}",
        "",
        f"{'':<20}{'CRPS':>8}{'95% interval':>20}{'80% coverage':>15}{'bias':>16}",
        f"{'':<20}{'change':>8}{'':>20}{'model':>9}{'own':>6}{'model':>9}{'own':>7}",
        _row(f"mean of {len(plants)} plants", document),
        *(_row(f"energy, {submarket['name']}", submarket) for submarket in document["submarkets"]),
        *(_row(plant["name"], plant) for plant in largest),
        "",
        f"a negative change is better; the model is better at {better} of {len(plants)} plants",
    ]
