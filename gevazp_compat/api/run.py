"""The main job: load a deck, generate, write. ``run`` does the three."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from gevazp_compat.api.arguments import (
    AnyDeck,
    description_of,
    notify_of,
    path_of,
    study_and_choices,
    study_of,
)
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import on_disk, spellings
from gevazp_compat.files.staging import Outputs, staged
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.forecasts.weekly import under_forecast
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree
from gevazp_compat.formats.gevazp.error_file import marking_failure
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.data_files import write_flows, write_next_inputs
from gevazp_compat.generation.plan import prepare
from gevazp_compat.generation.scenarios import DecompScenarios, Scenarios, scenarios_of
from gevazp_compat.messages import msg
from gevazp_compat.reports.terminal.run import describe_model
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note, Notify, no_notice, remark, warning
from gevazp_compat.study.study import Study


def load_deck(
    path: str | Path = ".",
    *,
    revision: str | None = None,
    forecast: str | Path | None = None,
    history: str | Path | None = None,
    series: int | None = None,
    years: int | None = None,
    unconditioned: bool = False,
    last_year: int | None = None,
    max_order: int | None = None,
    model: str | None = None,
    satellite_threshold: float | None = None,
    order_criterion: int = 1,
    compensate_correlation: bool = False,
    compensation: str | None = None,
    sampling: str = "gevazp",
    log_flows: bool = False,
    last_week: bool = False,
    ignore_name: bool = False,
    sheet: str | Iterable[str] | None = None,
) -> Study:
    """Read and check a deck. An option that is None is left to the deck.

    Parameters
    ----------
    path : str or Path, default "."
        The folder or zip of a DECOMP, GEVAZP or NEWAVE deck; or an ``engnat.dat``, or a table of
        monthly series.
    revision : str, optional
        The DECOMP list to run, such as ``"rv1"``.
    forecast : str or Path, optional
        Weekly total flows in m3/s, in place of the deck's ``prevs``.
    history : str or Path, optional
        A flow history, in place of the deck's.
    series : int, optional
        Generate so many parallel series, whatever the kind of the deck.
    years : int, optional
        The calendar years of those series.
    unconditioned : bool, default False
        Generate parallel series that start from the long-term means, and not from the trend.
    last_year : int, optional
        The last year of the history to fit.
    max_order : int, optional
        The highest order of the autoregression, from 1 to 11.
    model : {"par", "par-a"}, optional
        PAR(p), or PAR(p)-A with its annual term.
    satellite_threshold : float, optional
        Use satellites, from this correlation of yearly means on. GEVAZP's is 0.97.
    order_criterion : {1, 2}, default 1
        GEVAZP takes the last significant lag. Criterion 2 stops at the first that is not.
    compensate_correlation : bool, default False
        Correct the cross-correlations, which the lognormal weakens.
    compensation : {"least-squares", "halving"}, optional
        The same, by this method. The default is the first, but the second under a seed.
    sampling : {"gevazp", "matched"}, default "gevazp"
        Matched sampling gives a tree the model's exact moments.
    log_flows : bool, default False
        Model the logarithms of the flows, under criterion 2.
    last_week : bool, default False
        Let the last seven days of a DECOMP forecast move the next month's mean. A study with no
        weeks refuses it.
    ignore_name : bool, default False
        Take a ``forecast`` that is named for another month.
    sheet : str or iterable of str, optional
        The sheet to read, of each workbook that has several.

    Returns
    -------
    Study
        What ``generate`` takes, and what the other functions take in place of a path.

    Raises
    ------
    InputError
        Its ``problems`` list every fault that was found.

    Examples
    --------
    >>> study = load_deck("deck", forecast="rain.csv")  # doctest: +SKIP
    >>> write(generate(study), "out")  # doctest: +SKIP
    """
    options = dict(locals())
    return study_of(Path(options.pop("path")), options)


def with_forecast(
    study: AnyDeck, path: str | Path, *, ignore_name: bool = False, sheet: str | None = None
) -> Study:
    """Give a DECOMP study another forecast.

    Parameters
    ----------
    study : Study, str or Path
        The study, or its deck.
    path : str or Path
        The forecast: a ``prevs``, or a table of total flows in m3/s.
    ignore_name : bool, default False
        Take a forecast that is named for another month.
    sheet : str, optional
        The sheet to read, of a workbook that has several.

    Returns
    -------
    Study
        A new study. The one given is left as it was.

    Raises
    ------
    InputError
        If the forecast is faulty, or is not for the study's weeks.
    """
    deck = study_of(study, {}, forecast_later=True)
    if not isinstance(deck, DecompDeck):
        raise InputError(msg("{path}: only a DECOMP study takes a forecast", path=path))
    with only_sheets(sheet):
        return under_forecast(deck, Path(path), ignore_name)


def generate(
    study: AnyDeck,
    *,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    progress: Progress = no_progress,
) -> Scenarios:
    """Fit the model and generate the scenarios, with GEVAZP's own noise by default.

    Parameters
    ----------
    study : Study, str or Path
        What ``load_deck`` returned, or a deck to load as it is.
    seed : int, optional
        Draw noise of our own from this seed. It is like GEVAZP's only statistically.
    emulate : str, optional
        The version of GEVAZP to follow, such as ``"10"``. The default is an imported deck's own,
        or else the latest.
    noise : Noise, str or Path, optional
        Replay the noise that ``recover_noise`` found, or its file.
    cache : bool, optional
        True keeps the fit and the clustering on disk. By default only the clusterings that come
        with the package are used, and False ignores those too.
    progress : callable, optional
        Called with the name of a task, the steps done and the steps in all.

    Returns
    -------
    Scenarios
        Read its ``notes``: the warnings that the command prints are there.

    Raises
    ------
    InputError
        If the choices do not suit the study, or if its flows blow up.
    """
    study, choices = study_and_choices(study, {}, seed, emulate, noise, cache)
    return scenarios_of(study, prepare(study, choices, progress))


def write(
    scenarios: Scenarios,
    folder: str | Path | None = None,
    *,
    reports: bool = False,
    progress: Progress = no_progress,
) -> list[Path]:
    """Write a run's files, all or none.

    Parameters
    ----------
    scenarios : Scenarios
        What ``generate`` returned.
    folder : str or Path, optional
        Where to write. The default is the deck's folder.
    reports : bool, default False
        Write all that GEVAZP would for this deck. Otherwise a DECOMP study writes its
        ``VAZOES.RVx``, and other studies their binary flow files.
    progress : callable, optional
        As in ``generate``.

    Returns
    -------
    list of Path
        The files written, the main one first.

    Raises
    ------
    OutputError
        If they cannot be written. Earlier outputs are then as they were.
    """
    study = scenarios.study
    with staged(on_disk(study.place) if folder is None else Path(folder), study.inputs) as outputs:
        stage(scenarios, outputs, reports, progress)
        outputs.lead_with(study.files.tree or study.files.totals)
    return outputs.paths


def stage(
    scenarios: Scenarios, outputs: Outputs, reports: bool, progress: Progress = no_progress
) -> None:
    """Add a run's files to a set of outputs."""
    if isinstance(scenarios, DecompScenarios):
        outputs.write(scenarios.study.files.tree, encode_tree(scenarios.tree))
    if reports:
        # Imported on demand: the reports' modules would add a third to a run that writes none.
        from gevazp_compat.reports.legacy.selection import write_with_reports

        write_with_reports(scenarios, outputs, progress)
    elif isinstance(scenarios, DecompScenarios):
        write_next_inputs(scenarios, outputs)
    else:
        write_flows(scenarios, outputs, progress)


def _beside(deck: AnyDeck) -> Path:
    path = path_of(deck)
    return path.parent if path.is_file() else on_disk(path)


def _twin_notes(written: Iterable[Path]) -> Iterator[Note]:
    for path in written:
        for twin in spellings(path):
            if not twin.samefile(path):
                text = msg(
                    "{twin} lies beside {name}, and was not written by this run",
                    twin=twin,
                    name=path.name,
                )
                yield warning("twin-output", text, path=twin)


def run(
    deck: AnyDeck = ".",
    out: str | Path | None = None,
    *,
    reports: bool = True,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    progress: Progress = no_progress,
    notify: Notify = no_notice,
    **options: Any,
) -> list[Path]:
    """Load, generate and write, as GEVAZP does. A failure also leaves a ``gevazp.err``.

    Parameters
    ----------
    deck : Study, str or Path, default "."
        The deck, or its study.
    out : str or Path, optional
        Where to write. The default is the deck's folder.
    reports : bool, default True
        Write the reports that the deck asks for too.
    seed, emulate, noise, cache, progress : optional
        As in ``generate``.
    notify : callable, optional
        Called with each ``Note`` as soon as it is known.
    **options
        The keywords of ``load_deck``, if ``deck`` is a path.

    Returns
    -------
    list of Path
        The files written, the main one first.

    Raises
    ------
    InputError, OutputError
        Earlier outputs are then as they were.
    """
    folder = _beside(deck) if out is None else Path(out)
    with marking_failure(folder, create=out is not None):
        study, choices = study_and_choices(deck, options, seed, emulate, noise, cache)
        notify(description_of(study))
        scenarios = scenarios_of(study, prepare(study, choices, progress))
        notify(remark("model", describe_model(scenarios)))
        notify_of((*study.notes, *scenarios.plan.notes), notify)
        written = write(scenarios, folder, reports=reports, progress=progress)
        notify_of((*scenarios.forecast_notes, *_twin_notes(written)), notify)
    return written
