function drawDiagnostics(panel, station) {
  const d = station.diagnostics, lag = { limit: d.limit, xUnit: L("lag, years", "defasagem, anos"), yUnit: L("correlation", "correlação") };
  const coefficients = station.autoregression.map((c) => number(c, 2)).join("; ");
  let grid = section(panel, L("Persistence from year to year", "Persistência de ano a ano"),
    L(`Bars outside the band are significant. The blue spectrum is that of the fitted autoregression (${coefficients}).`,
      `As barras fora da faixa são significativas. O espectro em azul é o da autorregressão ajustada (${coefficients}).`));
  bars(grid, L("Correlogram", "Correlograma"), d.correlogram, lag);
  bars(grid, L("Partial correlogram", "Correlograma parcial"), d.partial, lag);
  chart(grid, L("Spectrum", "Espectro"), d.frequencies, [d.periodogram, d.spectrum],
    { floor: 0, colours: ["#8795a1", COLOURS[1]], xUnit: L("cycles a year", "ciclos por ano"), yUnit: L("relative variance", "variância relativa") });
  grid = section(panel, L("The statistic in series with no change", "A estatística em séries sem mudança"),
    L("Blue has this series' persistence, and orange has independent years. The black line is this series' own |t|.",
      "Em azul, com a persistência desta série; em laranja, com anos independentes. A linha preta é o |t| desta série."));
  Object.entries(station.tests).forEach(([name, test], n) => {
    const levels = DOC.null_levels.map((level) => 100 * level), t = Math.abs(test.t);
    const plot = axes(grid, TEST_NAMES[name], [0, t, ...d.null[n], ...d.independent_null[n]], [0, 100],
      { floor: 0, xUnit: "|t|", yUnit: L("% of simulations below", "% das simulações abaixo") });
    plot.line(d.null[n], levels, COLOURS[1]);
    plot.line(d.independent_null[n], levels, COLOURS[2]);
    plot.line([t, t], [0, 100], COLOURS[0]);
  });
}

function drawStation(panel, station) {
  const { step, smooth } = station.tests, variance = station.variance;
  add(panel, "h2", {}, `${station.station} ${station.name}`);
  legend(panel, [L("Yearly mean", "Média anual"), L("Smooth change", "Mudança suave"), L("Step", "Degrau")]);
  chart(panel, L("Yearly means and the fitted changes", "Médias anuais e as mudanças ajustadas"), range(station.yearly_means.length, station.first_year),
    [station.yearly_means, smooth.fitted ?? [], step.fitted ?? []], { width: 1100, height: 290, xUnit: L("year", "ano"), yUnit: UNIT });
  if (step.reason) add(panel, "p", { class: "note" }, L(step.reason, NOT_APPLICABLE));
  else {
    table(panel, L("Test;t;Classical p;Simulated p;Level K;Half change;Centre;Length, years;Shape",
      "Teste;t;p clássico;p simulado;Nível K;Meia mudança;Centro;Duração, anos;Forma").split(";"),
    Object.entries(station.tests).map(([name, test]) => [TEST_NAMES[name], number(test.t, 3), number(test.classical_p, 2),
      { text: number(test.simulated_p, 2), style: test.rejected ? "over" : "" }, number(test.change.level, 5),
      number(test.change.alpha), test.change.centre, test.change.length, test.change.shape]));
    drawDiagnostics(panel, station);
  }
  if (variance.reason) return;
  add(panel, "h3", {}, L("Where the monthly variance lies", "Onde está a variância mensal"));
  table(panel, L("Trend;Season;Remainder", "Tendência;Sazonalidade;Resto").split(";"), [[variance.trend, variance.season, variance.remainder].map(percent)]);
}

browse(DOC.stations, drawStation);
