"""A chained study for the terminal: what was understood, and what came of it."""

from itertools import groupby

from gevazp_compat.energy.chain import ChainEnergy, Chains, Figure
from gevazp_compat.forecasts.chain_files import SortedFiles, Step
from gevazp_compat.messages import arranged, joined, listing, msg, plural
from gevazp_compat.reports.terminal.energy import both_ends
from gevazp_compat.reports.wording import percent, productivity_line
from gevazp_compat.river.calendar import Month


def _revisions(steps: list[Step]) -> str:
    numbers = [step.weeks.observed for step in steps]
    if len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1)):
        return f"rv{numbers[0]}-{numbers[-1]}"
    return joined(
        " ", (f"rv{s.weeks.observed}" if s.weeks.split else msg("(no weeks)") for s in steps)
    )


def understood_lines(files: SortedFiles, decks: bool) -> list[str]:
    """Say which chains and steps the files were sorted into."""
    if not files.chains:
        return []
    width = min(max(map(len, files.chains)), 40)
    lines: list[str] = [plural("{n} chain:", "{n} chains:", len(files.chains))]
    for label, steps in files.chains.items():
        months = groupby(steps, lambda step: step.weeks.month)
        spans = joined(", ", (arranged("{} {}", m, _revisions(list(found))) for m, found in months))
        paths = list(dict.fromkeys(step.path for step in steps))
        source = plural(
            "from {first}", "from {n} files such as {first}", len(paths), first=paths[0].name
        )
        lines.append(arranged("  {}  {}; {}", label.ljust(width), spans, source))
    lines.append(msg("every step has the plants of the first deck"))
    if decks:
        lines.append(
            msg(
                "each deck has its flow settings, its date and its history moved on; the rest of "
                "the dadger (loads, storage, maintenance) is not, so it is not DECOMP's next deck"
            )
        )
    return lines


def marks_of(figure: Figure) -> str:
    """Return the signs that tell where a figure's flows came from."""
    mark = {"forecast": "", "estimate": "*", "history": "h"}[figure.source]
    return f"{mark}d" if figure.from_deck else mark


def mark_keys(chains: Chains) -> list[str]:
    """Explain the signs that some figure needs, and say what was estimated or the deck's."""
    estimated = sorted({month for step in chains for month in step.estimated})
    from_deck = sorted({day for step in chains for day in step.from_deck})
    keys: list[str] = []
    if estimated:
        keys.append(
            msg(
                "* estimated from its weeks, as the past of later steps: {months}",
                months=listing(estimated),
            )
        )
    if from_deck:
        keys.append(
            plural(
                "d with days from the deck's own forecast, in the week of {days}",
                "d with days from the deck's own forecast, in the weeks of {days}",
                days=listing(from_deck),
            )
        )
    if any(f.source == "history" for line in chains.lines for f in line.months.values()):
        keys.append(msg("h from the history, which later steps took as their past"))
    return keys


def timeline_lines(chains: Chains) -> list[str]:
    """Lay out each chain's energy, month by month."""
    if not chains.ranked:
        return mark_keys(chains)
    width = max(8, *(len(line.label) for line in chains.ranked))

    def cell(line: ChainEnergy, month: Month) -> str:
        if month == line.fan_month:
            return arranged("{:>9} ", "(" + percent(line.fan.percent[0, -1] / 100) + ")")
        if not (figure := line.months.get(month)):
            return " " * 10
        return arranged("{:>8}{:2}", percent(figure.energy.percent[-1] / 100), marks_of(figure))

    def row(place: int) -> str:
        line = chains.ranked[place]
        cells = joined("", (cell(line, month) for month in chains.months))
        return line.label.ljust(width) + cells + (msg("  (has a warning)") if line.doubts else "")

    return [
        msg(
            "ENA of the whole system, % of MLT; in brackets, the mean of the last step's scenarios"
        ),
        " " * width + "".join(f"{month!s:>8}  " for month in chains.months),
        *both_ends(len(chains.ranked), row),
        *mark_keys(chains),
        productivity_line(chains.productivity),
    ]
