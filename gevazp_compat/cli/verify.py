"""Run decks in memory, and say whether each gives its official VAZOES.RVx to the byte.

Give one deck and its OFFICIAL file, or any number of decks. A deck's official file is looked for in
its folder 'official', in the deck itself, and in a folder 'official' beside it. The run follows the
version in that file's header. A NEWAVE deck is checked against its vazaos.dat, or the lister's
qincruhNNN.out, to 0.02 m3/s. The exit status is 0 when they agree, 1 when not, and 2 on error.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.analysis.comparison.differences import Verification
from gevazp_compat.api.verify import is_official, verify
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, print_error, print_json, print_lines
from gevazp_compat.errors import GevazpError
from gevazp_compat.messages import arranged, msg, spoken

EXAMPLE = "gevazp verify deck official/vazoes.rv0\n  gevazp verify decks/* --ignore 117,125-131"
FAILURE = 2


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("paths", metavar=spoken(msg("DECK [OFFICIAL]")), nargs="+", help=msg("or several decks"))
    options.add_ignore(parser)
    add("--json", action="store_true", help=msg("print the results as JSON"))
    options.add_cache(add)
    options.add_deck(parser)
    options.add_size(parser)


def _verify(deck: Path, official: list[Path], args: Namespace) -> Verification | GevazpError:
    try:
        keywords = options.of_deck(args) | options.of_generation(args)
        with Meter(plain_lines=not args.json) as meter:
            return verify(deck, official, ignore=options.ignored(args), progress=meter, **keywords)
    except GevazpError as error:
        return error


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    decks = [Path(path) for word in args.paths for path in options.expand(word)]
    decks, official = (decks[:1], decks[1:]) if all(map(is_official, decks[1:])) else (decks, [])
    documents, table, status = [], list[tuple[str, str, str]](), 0
    for deck in decks:
        result = _verify(deck, official, args)
        if isinstance(result, GevazpError):
            print_error(msg("error: {error}", error=result))
            documents.append({"deck": str(deck), "passed": False, "error": str(result)})
            table.append((str(deck), "", msg("error")))
            status = FAILURE
            continue
        documents.append(result.to_dict())
        table.append((str(deck), result.version, result.verdict))
        status = max(status, int(not result))
        if not args.json:
            print_lines(str(result) + "\n" if len(decks) > 1 else str(result))
    if args.json:
        print_json(
            {"format": "gevazp-compat verification", "format_version": 1, "decks": documents}
        )
    elif len(decks) > 1:
        width = max(len(row[0]) for row in table)
        rows = [("deck", msg("version"), msg("result")), *table]
        print_lines(*(arranged(f"{{:<{width}}}  {{:<7}}  {{}}", *row) for row in rows))
        print_lines(
            msg(
                "{passed} of {count} pass",
                passed=sum(bool(document["passed"]) for document in documents),
                count=len(decks),
            )
        )
    return status
