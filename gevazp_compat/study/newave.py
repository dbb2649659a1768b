"""The study of a NEWAVE deck."""

from dataclasses import dataclass

from gevazp_compat.arrays import Floats
from gevazp_compat.formats.gevazp.arquivos import NewaveFiles
from gevazp_compat.formats.gevazp.config import PlantRow
from gevazp_compat.formats.newave.dger import NewaveGeneral
from gevazp_compat.study.study import SeriesStudy


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NewaveStudy(SeriesStudy):
    """Parallel series, with what else NEWAVE's deck says of them and of its plants."""

    names: NewaveFiles
    general: NewaveGeneral
    plant_rows: tuple[PlantRow, ...]
    """Those of ``confhd.dat``, with the plants that are left out of the study."""

    def reported_totals(self, totals: Floats) -> Floats:
        """Return the totals as they are: in NEWAVE's decks a plant on station 300 has none."""
        return totals
