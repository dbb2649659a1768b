const NAMES = DOC.models.map((model) => model.name), HISTORY = msg("History");
const CORRELATION = msg("correlation"), WIDE = { width: 560, height: 210 };
const BY_MONTH = { labels: MONTHS, xUnit: msg("month") }, BY_LAG = { xUnit: msg("lag, months"), yUnit: CORRELATION };
const BY_PERCENTILE = { label: percent, xUnit: msg("percentile") };
const BAND_NOTE = msg("The grey band is where the test accepts, at 5%.");
const around = (values, widths) => [-1, 1].map((side) => values.map((v, n) => (v === null ? null : Math.max(-1, Math.min(1, v + side * widths[n])))));

function testCell(family, pair) {
  if (family.failed === null) return { text: family.reason || NOT_APPLICABLE, style: "none" };
  let text = family.tests === 1 ? `p: ${pValue(family.p_values[0])}` : msg("{rejections} / {tests} (limit {limit})", family);
  if (family.failed && pair) text += `; ${msg("with {name}: {generated} against {history}", { name: pair.name, generated: number(pair.generated, 2), history: number(pair.history, 2) })}`;
  return { text, style: family.failed ? "over" : "" };
}

function drawMoments(panel, series, profiles) {
  let grid = add(panel, "div", { class: "charts wide" });
  const totals = DOC.models.map((model) => model.totals.find((total) => total.station === series.station && total.name === series.name));
  const kinds = [[msg("Mean"), msg("Deviation"), profiles]];
  if (totals[0]) kinds.push([msg("Mean of the total flow"), msg("Deviation of the total flow"), [totals[0].history, ...totals.map((t) => t.generated)]]);
  for (const [mean, deviation, lines] of kinds) {
    for (const [key, title] of Object.entries({ mean, deviation })) chart(grid, title, range(12), lines.map((p) => p[key]), { ...WIDE, ...BY_MONTH, yUnit: UNIT, floor: 0 });
  }
  grid = section(panel, msg("Tests by period"), BAND_NOTE);
  for (const name of Object.keys(series.models[0].statistics)) {
    const lines = series.models.map((result) => result.statistics[name]), isMean = name.includes("mean");
    const band = (isMean ? [-1.96, 1.96] : DOC.limits.deviation).map((limit) => lines[0].map(() => limit));
    chart(grid, TEST_NAMES[name], range(lines[0].length), [[], ...lines], { band, xUnit: msg("period, months"), yUnit: isMean ? "z" : "q" });
  }
}

function drawCorrelations(panel, results, profiles) {
  let grid = section(panel, msg("Correlograms"), BAND_NOTE);
  MONTHS.forEach((month, m) => chart(grid, month, range(11), profiles.map((p) => p.correlogram[m]),
    { ...BY_LAG, band: around(profiles[0].correlogram[m], results[0].correlogram_band[m]) }));
  grid = section(panel, msg("Correlations with the closest series, and from year to year"), BAND_NOTE);
  results.forEach((result, n) => {
    for (const [name, found] of Object.entries(result.correlations)) {
      const month = name.endsWith("month") ? ` (${MONTHS[result.worst_pairs[name].place - 1]})` : "", x = range(found.history.length);
      const [lows, highs] = around(found.history, found.band);
      const plot = axes(grid, `${TEST_NAMES[name]}${month}, ${NAMES[n]}`, x, [...lows, ...highs, ...found.generated],
        { height: 215, labels: found.others.length ? found.others : [msg("one year apart")], slant: found.others.length, yUnit: CORRELATION });
      x.forEach((place, i) => {
        if (found.history[i] === null || found.generated[i] === null) return;
        plot.box(place - 0.35, place + 0.35, lows[i], highs[i], { opacity: 0.1 });
        plot.dot(place, found.history[i], COLOURS[0]);
        plot.dot(place, found.generated[i], COLOURS[n + 1]);
      });
    }
  });
}

function drawDroughts(panel, results) {
  const droughts = results.map((result) => result.droughts), months = msg("months");
  const grid = section(panel, msg("Droughts: runs of months below the mean"));
  const metrics = { length: [msg("Length"), months], sum: [msg("Sum"), `${UNIT} × ${months}`], intensity: [msg("Intensity"), UNIT] };
  for (const [name, [title, yUnit]] of Object.entries(metrics)) {
    const lines = [droughts[0].metrics[name].curves[0], ...droughts.map((d) => d.metrics[name].curves[1])];
    chart(grid, title, DOC.run_levels, lines, { ...BY_PERCENTILE, yUnit, floor: 0 });
  }
  const labels = { length: msg("Longest run, months"), sum: msg("Largest sum"), intensity: msg("Largest intensity"),
    deficit: msg("Largest deficit, drawing {share} of the mean", { share: percent(DOC.draw) }),
    "critical length": msg("Critical period, months"), "critical flow": msg("Its mean flow") };
  table(panel, ["", HISTORY, ...NAMES.flatMap((name) => [`${name}, ${msg("mean")}`, msg("below the history")])],
    Object.entries(labels).map(([key, label]) => [label, number(droughts[0].extremes[key].history),
      ...droughts.flatMap((d) => [number(d.extremes[key].generated_mean), percent(d.extremes[key].share_below)])]));
}

function drawHistory(panel, series) {
  const { flows, autocorrelation, partial, variance } = series.exploration;
  const shares = variance.reason ? "" : msg("Variance: trend {trend}, season {season}, remainder {remainder}.",
    { trend: percent(variance.trend), season: percent(variance.season), remainder: percent(variance.remainder) });
  section(panel, msg("The history, and the orders that it gives"), shares);
  chart(panel, msg("Monthly flows"), flows.map((_, n) => DOC.history_years[0] + n / 12), [flows], { width: 1140, height: 200, xUnit: msg("year"), yUnit: UNIT });
  let grid = add(panel, "div", { class: "charts wide" });
  bars(grid, msg("Autocorrelation, season included"), autocorrelation, { ...WIDE, ...BY_LAG });
  bars(grid, msg("Seasonal factors"), variance.seasonal_factors, { ...WIDE, ...BY_MONTH, yUnit: UNIT });
  const rows = (orders, when) => orders.map((row, n) => [msg("Criterion {number}, {when}", { number: n + 1, when }), ...row]);
  table(panel, [msg("Orders (criterion {used} is in use)", DOC.order_criteria), ...MONTHS],
    [...rows(series.orders_identified, msg("as identified")), ...rows(series.orders_by_criterion, msg("after the reduction"))]);
  grid = section(panel, msg("Partial autocorrelations"), msg("Bars outside the band are significant."));
  MONTHS.forEach((month, m) => bars(grid, month, partial[m].map((r) => (Math.abs(r) > 1 ? null : r)), { ...BY_LAG, height: 140, limit: DOC.limits.partial_autocorrelation }));
}

function drawSeries(panel, series) {
  const results = series.models, profiles = [results[0].history, ...results.map((r) => r.generated)];
  add(panel, "h2", {}, `${series.station} ${series.name}`);
  results.forEach((result, n) => add(panel, "p", {}, result.failures.length
    ? msg("{model} fails: {tests}.", { model: NAMES[n], tests: result.failures.map((name) => TEST_NAMES[name]).join(", ") })
    : msg("{model} fails no test.", { model: NAMES[n] })));
  legend(panel, [HISTORY, ...NAMES]);
  drawMoments(panel, series, profiles);
  drawCorrelations(panel, results, profiles);
  const grid = section(panel, msg("Distributions"));
  MONTHS.forEach((month, m) => chart(grid, month, DOC.quantile_levels, profiles.map((p) => p.quantiles[m]), { ...BY_PERCENTILE, yUnit: UNIT }));
  drawDroughts(panel, results);
  add(panel, "h3", {}, msg("Tests"));
  const ratio = (...cells) => (NAMES.length > 1 ? cells : []);
  table(panel, ["", ...NAMES, ...ratio(`${msg("Mean ratio of p-values")}, ${NAMES.join(" / ")}`, msg("p that it is 1"))],
    Object.keys(results[0].tests).map((name) => [TEST_NAMES[name], ...results.map((r) => testCell(r.tests[name], r.worst_pairs[name])),
      ...ratio(number(series.p_value_ratios[name], 3), pValue(series.ratio_p_values[name]))]));
  drawHistory(panel, series);
}

function drawScatter(grid, title, scatters, xUnit, yUnit) {
  const xs = scatters.flatMap((s) => s.points[0]), ends = [Math.min(...xs), Math.max(...xs)];
  const fits = scatters.map((s) => `b = ${number(s.slope, 3)}, R² = ${number(s.r_squared, 3)}`).join(" | ");
  const plot = axes(grid, title, xs, scatters.flatMap((s) => s.points[1]), { width: 370, height: 250, xUnit: `${xUnit}, ${UNIT}`, yUnit: `${yUnit}, ${UNIT}` });
  plot.text((ends[0] + ends[1]) / 2, fits);
  scatters.forEach((s, n) => {
    s.points[0].forEach((x, i) => plot.dot(x, s.points[1][i], COLOURS[n], 1.8, { opacity: 0.5 }));
    plot.line(ends, ends.map((x) => s.intercept + s.slope * x), COLOURS[n]);
  });
}

function drawLaterals() {
  const panel = byId("laterals"), month = +byId("month").value;
  panel.replaceChildren();
  DOC.models.forEach((model) => model.lateral_stations.forEach((lateral) => {
    const direction = lateral.same_direction;
    add(panel, "h2", {}, `${model.name}: ${lateral.plant}`);
    legend(panel, [HISTORY, model.name]);
    if (direction.rejected !== null) {
      add(panel, "p", {}, msg("The lateral flow and the incremental move the same way in {share} of the months; the history gives {low} – {high}.",
        { share: percent(direction.generated), low: percent(direction.low), high: percent(direction.high) }));
    }
    drawScatter(add(panel, "div", { class: "charts" }), msg("The lag rule, all months"), lateral.implied_by_lag_rule,
      msg("lateral"), msg("implied by the rule"));
    for (const pair of lateral.pairs) {
      const names = pair.plants.map((plant) => plant.name), grid = section(panel, names.join(" × "), BAND_NOTE);
      drawScatter(grid, MONTHS[month], pair.scatters[month], ...names);
      for (const [tests, name] of [[pair.correlation, CORRELATION], [pair.slope, msg("slope")]]) {
        const column = (key) => tests.map((test) => test[key]);
        chart(grid, name, range(12), [column("history"), column("generated")], { ...BY_MONTH, width: 370, height: 250, yUnit: name, band: [column("low"), column("high")] });
      }
    }
  }));
}

if (byId("travel")) {
  MONTHS.forEach((month, m) => add(byId("month"), "option", { value: m }, month));
  byId("month").onchange = drawLaterals;
  drawLaterals();
}
browse([...DOC.series].sort((a, b) => b.flow_share - a.flow_share), drawSeries);
