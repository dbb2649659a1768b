function drawDiagnostics(panel, station) {
  const d = station.diagnostics, lag = { limit: d.limit, xUnit: msg("lag, years"), yUnit: msg("correlation") };
  const coefficients = station.autoregression.map((c) => number(c, 2)).join("; ");
  let grid = section(panel, msg("Persistence from year to year"),
    msg("Bars outside the band are significant. The blue spectrum is that of the fitted autoregression ({coefficients}).", { coefficients }));
  bars(grid, msg("Correlogram"), d.correlogram, lag);
  bars(grid, msg("Partial correlogram"), d.partial, lag);
  chart(grid, msg("Spectrum"), d.frequencies, [d.periodogram, d.spectrum],
    { floor: 0, colours: ["#8795a1", COLOURS[1]], xUnit: msg("cycles a year"), yUnit: msg("relative variance") });
  grid = section(panel, msg("The statistic in series with no change"),
    msg("Blue has this series' persistence, and orange has independent years. The black line is this series' own |t|."));
  Object.entries(station.tests).forEach(([name, test], n) => {
    const levels = DOC.null_levels.map((level) => 100 * level), t = Math.abs(test.t);
    const plot = axes(grid, TEST_NAMES[name], [0, t, ...d.null[n], ...d.independent_null[n]], [0, 100],
      { floor: 0, xUnit: "|t|", yUnit: msg("% of simulations below") });
    plot.line(d.null[n], levels, COLOURS[1]);
    plot.line(d.independent_null[n], levels, COLOURS[2]);
    plot.line([t, t], [0, 100], COLOURS[0]);
  });
}

function drawStation(panel, station) {
  const { step, smooth } = station.tests, variance = station.variance;
  add(panel, "h2", {}, `${station.station} ${station.name}`);
  const keys = lineKeys([msg("Yearly mean"), TEST_NAMES.smooth, TEST_NAMES.step]);
  chart(panel, msg("Yearly means and the fitted changes"), range(station.yearly_means.length, station.first_year),
    [station.yearly_means, smooth.fitted ?? [], step.fitted ?? []], { width: 1100, height: 290, xUnit: msg("year"), yUnit: UNIT, keys });
  if (step.reason) add(panel, "p", { class: "note" }, step.reason);
  else {
    const year = (value) => value.toLocaleString(LOCALE, { useGrouping: false });
    table(panel, [msg("Test"), "t", msg("Classical p"), msg("Simulated p"), msg("Mid-level, K"), msg("Half change"), msg("Centre"), msg("Length, years"), msg("Shape")],
      Object.entries(station.tests).map(([name, test]) => [TEST_NAMES[name], number(test.t, 3), pValue(test.classical_p),
        { text: pValue(test.simulated_p), style: test.rejected ? "over" : "" }, number(test.change.level, 5),
        number(test.change.alpha), year(test.change.centre), number(test.change.length), number(test.change.shape)]));
    add(panel, "p", { class: "note" }, msg("K is the level halfway through the change: the flow goes from K less the half change to K plus it. The shape tells how: at 1 it moves along a straight line, and the higher the shape, the more of the change happens near its centre."));
    drawDiagnostics(panel, station);
  }
  if (variance.reason) return;
  add(panel, "h3", {}, msg("Where the monthly variance lies"));
  table(panel, [msg("Long-term trend"), msg("Season"), msg("Remainder")], [[variance.trend, variance.season, variance.remainder].map(percent)]);
}

browse(DOC.stations, drawStation);
