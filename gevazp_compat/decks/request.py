"""What a caller asks for beyond what the deck says."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gevazp_compat import limits
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg
from gevazp_compat.study.study import Options, SeriesStudy, Study

MODELS = ("par", "par-a")
SAMPLINGS = ("gevazp", "matched")
COMPENSATIONS = ("least-squares", "halving")


@dataclass(frozen=True)
class Request:
    """None leaves a choice to the deck."""

    revision: str | None = None
    forecast: Path | None = None
    history: Path | None = None
    series: int | None = None
    years: int | None = None
    unconditioned: bool = False
    last_year: int | None = None
    max_order: int | None = None
    model: str | None = None
    satellite_threshold: float | None = None
    order_criterion: int | None = None
    compensate_correlation: bool = False
    compensation: str | None = None
    sampling: str = "gevazp"
    log_flows: bool = False
    last_week: bool = False
    forecast_later: bool = False
    """The caller will supply forecasts, so the deck need not have one."""
    ignore_name: bool = False
    """Whether to run a forecast whose name is another month's."""
    sheet: str | Iterable[str] | None = None

    @classmethod
    def of(cls, **options: Any) -> "Request":
        """Make one of the keywords of ``load_deck``, whose paths may be texts."""
        for name in ("forecast", "history"):
            if options.get(name) is not None:
                options[name] = Path(options[name])
        return cls(**options)

    def __post_init__(self) -> None:
        if self.max_order is not None and not 1 <= self.max_order <= limits.ORDER:
            raise InputError(msg("the highest order must be from 1 to {limit}", limit=limits.ORDER))
        if self.model not in (None, *MODELS):
            raise InputError(msg("the model must be par or par-a, not {model!r}", model=self.model))
        if self.satellite_threshold is not None and not 0 < self.satellite_threshold <= 1:
            raise InputError(msg("the satellite threshold must be above 0 and at most 1"))
        if self.order_criterion not in (None, 1, 2):
            raise InputError(msg("the order criterion must be 1 or 2"))
        if self.compensation not in (None, *COMPENSATIONS):
            raise InputError(
                msg(
                    "the compensation must be least-squares or halving, not {compensation!r}",
                    compensation=self.compensation,
                )
            )
        if self.sampling not in SAMPLINGS:
            raise InputError(
                msg(
                    "the sampling must be gevazp or matched, not {sampling!r}",
                    sampling=self.sampling,
                )
            )

    @property
    def parallel(self) -> bool:
        """Whether parallel series are asked for."""
        return self.series is not None or self.years is not None or self.unconditioned

    def options(self, deck: Options) -> Options:
        """Return the deck's options, but for those that are asked for here."""
        threshold, compensation = self.satellite_threshold, self.compensation or deck.compensation
        criterion = 2 if self.log_flows else self.order_criterion or deck.order_criterion
        compensated = deck.compensate_correlation or self.compensate_correlation
        return replace(
            deck,
            max_order=self.max_order or deck.max_order,
            annual_term=self.model == "par-a" if self.model else deck.annual_term,
            every_plant=deck.every_plant and threshold is None,
            satellite_threshold=threshold or deck.satellite_threshold,
            order_criterion=criterion,
            log_flows=self.log_flows or deck.log_flows,
            last_week=self.last_week or deck.last_week,
            compensation=compensation,
            compensate_correlation=compensated or compensation is not None,
            matched=self.sampling == "matched" or deck.matched,
        )

    def resize(self, study: Study, series: int, years: int) -> SeriesStudy:
        """Parallel series of the size asked for, or else of the size given."""
        return study.as_parallel(
            series if self.series is None else self.series,
            years if self.years is None else self.years,
            not self.unconditioned,
        )
