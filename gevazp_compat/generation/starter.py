"""The starter cache: version 11's clusterings for the openings that ONS uses, in the package.

Only each point's cluster is kept, from which the centroids follow in a fraction of a second.
``make starter-cache`` runs this module, which computes the file again.
"""

from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Ints
from gevazp_compat.files.npz import encode_arrays
from gevazp_compat.files.staging import write_file
from gevazp_compat.river.calendar import USUAL_OPENINGS
from gevazp_compat.stochastic.noise.clustering import labels_of
from gevazp_compat.stochastic.noise.randu import Sample

PATH = Path(__file__).with_suffix(".npz")
SAMPLE = Sample(blocks=320, place=0)
OPENINGS = tuple(sorted(set(USUAL_OPENINGS)))


def starter_labels(sample: Sample, count: int) -> Ints | None:
    """Return each point's cluster; None if the package lacks that entry, or it is damaged."""
    if sample != SAMPLE or count not in OPENINGS:
        return None
    try:
        with np.load(PATH, allow_pickle=False) as entries:
            labels: Ints = entries[str(count)]
    except Exception:  # the zip and array layers raise many kinds
        return None
    return labels


if __name__ == "__main__":
    points = SAMPLE.points(slice(None))
    write_file(PATH, encode_arrays({str(n): labels_of(points, n).astype("<u2") for n in OPENINGS}))
