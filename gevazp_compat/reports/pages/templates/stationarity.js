function drawStation(panel, station) {
  const { step, smooth } = station.tests, variance = station.variance;
  add(panel, "h2", {}, `${station.station} ${station.name}`);
  legend(panel, ["Yearly mean", "Smooth change", "Step"]);
  const years = station.yearly_means.map((_, n) => station.first_year + n);
  chart(panel, "Yearly means and the fitted changes", years,
    [station.yearly_means, smooth.fitted ?? [], step.fitted ?? []], { width: 900, height: 300 });
  if (step.reason) add(panel, "p", { class: "verdict" }, step.reason);
  else {
    table(panel, ["Test", "t", "Classical p", "Simulated p", "Level K", "Half change", "Centre", "Length, years", "Shape"],
      Object.entries(station.tests).map(([name, test]) => [name, number(test.t, 3), number(test.classical_p, 2),
        { text: number(test.simulated_p, 2), style: test.rejected ? "over" : "ok" }, number(test.change.level, 5),
        number(test.change.alpha), test.change.centre, test.change.length, test.change.shape]));
    add(panel, "p", { class: "note" }, `Simulated from an autoregression with coefficients ${station.autoregression.map((c) => number(c, 2)).join(", ")}.`);
  }
  add(panel, "h3", {}, "Where the monthly variance lies");
  if (variance.reason) add(panel, "p", { class: "note" }, variance.reason);
  else {
    table(panel, ["Trend", "Season", "Remainder"],
      [[variance.trend, variance.season, variance.remainder].map((share) => `${(100 * share).toFixed(1)}%`)]);
  }
}

browse(DOC.stations, drawStation);
