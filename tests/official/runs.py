"""The official runs: their names, and the figures that docs/accuracy.md reports."""

import csv
import json
from functools import cache

import numpy as np

import gevazp_compat as gevazp
from gevazp_compat.arrays import correlations
from gevazp_compat.generation.versions import Version
from gevazp_compat.recovery.official_tree import series_in_tree
from gevazp_compat.stochastic.model.moments import weighted_moments

REVISIONS = {
    "202003": 1,
    "202501": 5,
    "202502": 4,
    "202506": 4,
    "202509": 4,
    "202511": 4,
    "202512": 4,
    "202601": 1,
}
RUNS = [f"{month}-rv{n}" for month, count in REVISIONS.items() for n in range(count)]
FIRST_REVISIONS = [run for run in RUNS if run.endswith("0")]


class Run:
    def __init__(self, official, name):
        self.folder = official / "pmo" / name
        self.deck = self.folder / "input"
        self.path = self.folder / "official" / f"vazoes.{name[-3:]}"
        self.tree = gevazp.read_tree(self.path)
        self.study = gevazp.load_deck(self.deck)
        self.estimated = json.loads((self.folder / "case.json").read_text())[
            "stations_with_estimated_past"
        ]

    def ours(self, **choices):
        return gevazp.generate(
            self.study, emulate=str(Version(self.tree.version)), cache=True, **choices
        )

    def reached_by_estimates(self):
        """For each block of scenarios, the columns that move when an estimated station does."""
        cascade, reached = self.study.cascade, set(self.estimated)
        for rule in self.study.rules.in_force(cascade, self.study.start):
            if rule.formula.stations & reached:
                reached.add(rule.station)
        columns = cascade.coupling_stations.tolist()
        below = {
            columns[cascade.below[row]]
            for row, plant in enumerate(cascade.plants)
            if plant.artificial in reached and cascade.below[row] is not None
        }
        return {"natural": set(self.estimated), "coupling": reached | below}

    def worked_model(self):
        with (self.folder / "worked-model.csv").open() as file:
            return {int(row["station"]): row for row in csv.DictReader(file)}

    def errors(self, tree, block="natural"):
        """Of the varying values, the stations whose past is estimated aside."""
        official = getattr(self.tree, block)
        columns = (np.ptp(official, axis=0) > 0) & ~np.isin(np.arange(1, 321), self.estimated)
        return np.abs(getattr(tree, block) - official)[:, columns]

    def noise_figures(self, tree):
        """The probabilities' spread, and RMS errors of the noise's deviations and correlations."""
        scenarios = self.ours()
        model, law = scenarios.plan.model, next(scenarios.blocks()).law
        values, shown = series_in_tree(tree, self.study, model)
        kept = (
            shown & ((law.sigma * law.scale)[:, 0] > 5) & ~np.isin(model.stations, self.estimated)
        )
        kept[model.series.plant_series :] = False
        noise, weights = law.noise(values[:, None], 0.3)[kept, 0], tree.weights(0)
        matrix = model.mixer(self.study.start.index).matrix[np.ix_(kept, kept)]
        gaps = (
            weighted_moments(noise, weights)[1] - 1,
            (correlations(noise, weights=weights) - matrix)[np.triu_indices(len(noise), 1)],
        )
        return weights.std() / weights.mean(), *(np.sqrt(np.mean(gap**2)) for gap in gaps)


@cache
def recovered(official, name):
    run = Run(official, name)
    return gevazp.recover_noise(run.path, run.study)
