"""Score a model's forecasts of past months against those of the deck's own model.

For each year both are fitted on the history up to two years before, as a PMO is, and each month is
forecast from its true past. The model's flags say what to change.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.hindcast import hindcast
from gevazp_compat.cli import options, results
from gevazp_compat.cli.console import Meter
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.messages import arranged, msg
from gevazp_compat.reports.pages.hindcast import hindcast_document, trial_words
from gevazp_compat.reports.pages.language import deck_name
from gevazp_compat.reports.terminal.hindcast import hindcast_lines

EXAMPLE = "gevazp hindcast deck --from 2010 --to 2024 --log-flows -o skill.html"
_CHOICES = (
    "model",
    "max_order",
    "last_year",
    "fit_years",
    "satellite_threshold",
    "order_criterion",
    "compensate_correlation",
    "compensation",
    "log_flows",
    "seed",
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("deck", metavar="DECK", type=Path, help=msg("a deck of any kind"))
    add("--from", dest="first", metavar="YEAR", type=int, help=msg("(default: 14 before the last)"))
    add(
        "--to",
        dest="last",
        metavar="YEAR",
        type=int,
        help=msg("(default: the deck's last fitted year)"),
    )
    add(
        "--fit-years", metavar="N", type=int, help=msg("fit the model on only so many recent years")
    )
    add("--seed", metavar="N", type=int, help=msg("the random seed (a fixed one by default)"))
    results.add_outputs(parser)
    options.add_deck(parser, forecast=False)
    options.add_model(parser, sampling=False)


def execute(args: Namespace) -> int:
    study = load(args.deck, Request(args.revision, history=args.history, unconditioned=True))
    with Meter(plain_lines=not args.json) as meter:
        result = hindcast(
            study,
            args.first,
            args.last,
            progress=meter,
            **{name: getattr(args, name) for name in _CHOICES},
        )
    document = hindcast_document(result)
    subject = arranged("{}, {}", deck_name(study, args.deck), document["title"])
    more = {"trial": trial_words(document), "subject": subject}
    results.publish(args, "hindcast", document, hindcast_lines, study.inputs, **more)
    return 0
