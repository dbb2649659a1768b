"""Telling which kind of deck a path holds, and loading it.

A weekly run starts hundreds of times, so it imports only what it needs: here no other kind's
loader, and elsewhere no reader of zips, of TOML or of text histories. That saves it a tenth.
"""

from dataclasses import replace
from pathlib import Path

from gevazp_compat.decks.control import newave_files, open_deck, read_control
from gevazp_compat.decks.decomp import load_decomp
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.request import Request
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.folder import Folder, is_file, is_folder
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.formats.gevazp.gevazp_dat import DECOMP
from gevazp_compat.formats.ours.settings import SETTINGS, read_version
from gevazp_compat.limits import FLOW_SAMPLE
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.travel import lagged_rows
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.study import SeriesStudy, Study


def _from_folder(folder: Folder, request: Request, files: DecompFiles | None) -> Study:
    controls = ("caso.dat", "arquivos.dat", "gevazp.dat", "dadger")
    if newave := newave_files(folder):
        from gevazp_compat.decks.newave import load_newave

        return _no_decomp(load_newave(folder, newave, request), request)
    if not any(name.lower().startswith(controls) for name in folder.names()):
        from gevazp_compat.decks.series import load_series_folder

        return _no_decomp(load_series_folder(folder, request), request)
    files = files or DecompFiles(folder, read_control(folder, request.revision))
    control = files.control
    if control.general.kind == DECOMP:
        study = load_decomp(files, request)
    else:
        from gevazp_compat.decks.gevazp import load_gevazp

        study = _no_decomp(load_gevazp(folder, control, request), request)
    settings = folder.find(SETTINGS)
    return replace(
        study,
        notes=(*control.notes, *study.notes),
        version=read_version(settings) if settings else None,
    )


def _takes_no_forecast(study: Study) -> InputError:
    return study.error(msg("only a DECOMP deck has revisions and forecasts"))


def _no_decomp(study: Study, request: Request) -> Study:
    if request.revision or request.forecast or request.forecast_later:
        raise _takes_no_forecast(study)
    return study


def _check(study: Study) -> None:
    """What can be told only from the whole study."""
    problems = Problems()
    options, cascade = study.options, study.cascade
    with problems.gather():
        study.rules.check(cascade, study.months[: 12 * 12])
    shortest = min([study.first_stage_days, *(month.days for month in study.months[1:24])])
    above = (cascade.plants[up] for row in lagged_rows(cascade) for up in cascade.above[row])
    if slow := [plant.code for plant in above if plant.travel_days > shortest]:
        problems.add(
            plural(
                "{folder}: the travel time of plant {slow} is longer than a stage of {shortest} "
                "days, which the linear lag rule cannot take",
                "{folder}: the travel times of plants {slow} are longer than a stage of "
                "{shortest} days, which the linear lag rule cannot take",
                folder=study.place,
                slow=listing(slow),
                shortest=shortest,
            )
        )
    if options.aggregation == "flows" and max(study.openings) > FLOW_SAMPLE:
        problems.add(
            msg(
                "{folder}: aggregation on flows allows at most {flow_sample:,} openings",
                folder=study.place,
                flow_sample=FLOW_SAMPLE,
            )
        )
    if options.matched and (isinstance(study, SeriesStudy) or options.aggregation == "flows"):
        problems.add(
            msg(
                "{folder}: matched sampling is for trees that are not aggregated on flows",
                folder=study.place,
            )
        )
    if not (isinstance(study, DecompDeck) and study.weeks.split):
        with problems.gather():
            study.refuse_last_week()
    if len(cascade.rows) > study.width:
        problems.add(
            msg(
                "{folder}: {count} plants do not fit records of {width}",
                folder=study.place,
                count=len(cascade.rows),
                width=study.width,
            )
        )
    problems.raise_any()


def load(path: Path, request: Request, files: DecompFiles | None = None) -> Study:
    """Read a deck of any kind. ``files`` are its own, if the caller has begun to read it."""
    given = [file for file in (request.history, request.forecast) if file]
    with only_sheets(request.sheet):
        if is_file(path) and not is_folder(path):
            from gevazp_compat.decks.series import load_series_file

            study, used = _no_decomp(load_series_file(path, request), request), []
        else:
            folder = files.folder if files else open_deck(path)
            study, used = _from_folder(folder, request, files), folder.used
    _check(study)
    return replace(study, inputs=tuple(file.absolute() for file in (*study.inputs, *used, *given)))


def as_decomp(study: Study) -> DecompDeck:
    """Return the study itself, or refuse one of a kind that has no forecasts."""
    if not isinstance(study, DecompDeck):
        raise _takes_no_forecast(study)
    return study
