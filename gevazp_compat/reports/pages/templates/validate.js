const NAMES = DOC.models.map((model) => model.name), HISTORY = L("History", "Histórico");
const CORRELATION = L("correlation", "correlação"), WIDE = { width: 560, height: 210 };
const BY_MONTH = { labels: MONTHS, xUnit: L("month", "mês") }, BY_LAG = { xUnit: L("lag, months", "defasagem, meses"), yUnit: CORRELATION };
const BY_PERCENTILE = { label: percent, xUnit: L("percentile", "percentil") };
const BAND_NOTE = L("The grey band is where the test accepts, at 5%.", "A faixa cinza é a de aceitação do teste, a 5%.");
const around = (values, widths) => [-1, 1].map((side) => values.map((v, n) => (v === null ? null : Math.max(-1, Math.min(1, v + side * widths[n])))));

function testCell(family, pair) {
  if (family.failed === null) return { text: L(family.reason, NOT_APPLICABLE), style: "none" };
  let text = family.tests === 1 ? `p = ${number(family.p_values[0], 2)}` : `${family.rejections} / ${family.tests} (${L("limit", "limite")} ${family.limit})`;
  if (family.failed && pair) text += `; ${L("with", "com")} ${pair.name}: ${number(pair.generated, 2)} ${L("against", "contra")} ${number(pair.history, 2)}`;
  return { text, style: family.failed ? "over" : "" };
}

function drawMoments(panel, series, profiles) {
  const titles = { mean: L("Mean", "Média"), deviation: L("Deviation", "Desvio padrão") };
  let grid = add(panel, "div", { class: "charts wide" });
  const totals = DOC.models.map((model) => model.totals.find((total) => total.station === series.station && total.name === series.name));
  const kinds = [["", profiles], ...(totals[0] ? [[L(" of the total flow", " da vazão total"), [totals[0].history, ...totals.map((t) => t.generated)]]] : [])];
  for (const [suffix, lines] of kinds) {
    for (const [key, title] of Object.entries(titles)) chart(grid, title + suffix, range(12), lines.map((p) => p[key]), { ...WIDE, ...BY_MONTH, yUnit: UNIT, floor: 0 });
  }
  grid = section(panel, L("Tests by period", "Testes por período"), BAND_NOTE);
  for (const name of Object.keys(series.models[0].statistics)) {
    const lines = series.models.map((result) => result.statistics[name]), isMean = name.includes("mean");
    const band = (isMean ? [-1.96, 1.96] : DOC.limits.deviation).map((limit) => lines[0].map(() => limit));
    chart(grid, TEST_NAMES[name], range(lines[0].length), [[], ...lines], { band, xUnit: L("period, months", "período, meses"), yUnit: isMean ? "z" : "q" });
  }
}

function drawCorrelations(panel, results, profiles) {
  let grid = section(panel, L("Correlograms", "Correlogramas"), BAND_NOTE);
  MONTHS.forEach((month, m) => chart(grid, month, range(11), profiles.map((p) => p.correlogram[m]),
    { ...BY_LAG, band: around(profiles[0].correlogram[m], results[0].correlogram_band[m]) }));
  grid = section(panel, L("Correlations with the closest series, and from year to year", "Correlações com as séries mais próximas, e de ano a ano"), BAND_NOTE);
  results.forEach((result, n) => {
    for (const [name, found] of Object.entries(result.correlations)) {
      const month = name.endsWith("month") ? ` (${MONTHS[result.worst_pairs[name].place - 1]})` : "", x = range(found.history.length);
      const [lows, highs] = around(found.history, found.band);
      const plot = axes(grid, `${TEST_NAMES[name]}${month}, ${NAMES[n]}`, x, [...lows, ...highs, ...found.generated],
        { height: 215, labels: found.others.length ? found.others : [L("one year apart", "um ano de defasagem")], slant: found.others.length, yUnit: CORRELATION });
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
  const droughts = results.map((result) => result.droughts), months = L("months", "meses");
  const grid = section(panel, L("Droughts: runs of months below the mean", "Secas: sequências de meses abaixo da média"));
  const metrics = { length: [L("Length", "Duração"), months], sum: [L("Sum", "Soma"), `${UNIT} × ${months}`], intensity: [L("Intensity", "Intensidade"), UNIT] };
  for (const [name, [title, yUnit]] of Object.entries(metrics)) {
    const lines = [droughts[0].metrics[name].curves[0], ...droughts.map((d) => d.metrics[name].curves[1])];
    chart(grid, title, DOC.run_levels, lines, { ...BY_PERCENTILE, yUnit, floor: 0 });
  }
  const labels = { length: L("Longest run, months", "Maior duração, meses"), sum: L("Largest sum", "Maior soma"), intensity: L("Largest intensity", "Maior intensidade"),
    deficit: L(`Largest deficit, drawing ${percent(DOC.draw)} of the mean`, `Maior déficit, retirando ${percent(DOC.draw)} da média`),
    "critical length": L("Critical period, months", "Período crítico, meses"), "critical flow": L("Its mean flow", "A sua vazão média") };
  table(panel, ["", HISTORY, ...NAMES.flatMap((name) => [`${name}, ${L("mean", "média")}`, L("below the history", "abaixo do histórico")])],
    Object.entries(labels).map(([key, label]) => [label, number(droughts[0].extremes[key].history),
      ...droughts.flatMap((d) => [number(d.extremes[key].generated_mean), percent(d.extremes[key].share_below)])]));
}

function drawHistory(panel, series) {
  const { flows, autocorrelation, partial, variance } = series.exploration;
  const shares = variance.reason ? "" : L("Variance: trend %, season %, remainder %.", "Variância: tendência %, sazonalidade %, resto %.")
    .replace(/%/g, ((values) => () => percent(values.shift()))([variance.trend, variance.season, variance.remainder]));
  section(panel, L("The history, and the orders that it gives", "O histórico, e as ordens que ele dá"), shares);
  chart(panel, L("Monthly flows", "Vazões mensais"), flows.map((_, n) => DOC.history_years[0] + n / 12), [flows], { width: 1140, height: 200, xUnit: L("year", "ano"), yUnit: UNIT });
  let grid = add(panel, "div", { class: "charts wide" });
  bars(grid, L("Autocorrelation, season included", "Autocorrelação, com a sazonalidade"), autocorrelation, { ...WIDE, ...BY_LAG });
  bars(grid, L("Seasonal factors", "Fatores sazonais"), variance.seasonal_factors, { ...WIDE, ...BY_MONTH, yUnit: UNIT });
  const rows = (orders, when) => orders.map((row, n) => [`${L("Criterion", "Critério")} ${n + 1}, ${when}`, ...row]);
  table(panel, [L(`Orders (criterion ${DOC.order_criteria.used} is in use)`, `Ordens (em uso, o critério ${DOC.order_criteria.used})`), ...MONTHS],
    [...rows(series.orders_identified, L("as identified", "identificadas")), ...rows(series.orders_by_criterion, L("after the reduction", "após a redução"))]);
  grid = section(panel, L("Partial autocorrelations", "Autocorrelações parciais"), L("Bars outside the band are significant.", "As barras fora da faixa são significativas."));
  MONTHS.forEach((month, m) => bars(grid, month, partial[m].map((r) => (Math.abs(r) > 1 ? null : r)), { ...BY_LAG, height: 140, limit: DOC.limits.partial_autocorrelation }));
}

function drawSeries(panel, series) {
  const results = series.models, profiles = [results[0].history, ...results.map((r) => r.generated)];
  add(panel, "h2", {}, `${series.station} ${series.name}`);
  results.forEach((result, n) => add(panel, "p", {}, result.failures.length
    ? `${NAMES[n]} ${L("fails", "é reprovado em")}: ${result.failures.map((name) => TEST_NAMES[name]).join(", ")}.`
    : `${NAMES[n]} ${L("fails no test", "passa em todos os testes")}.`));
  legend(panel, [HISTORY, ...NAMES]);
  drawMoments(panel, series, profiles);
  drawCorrelations(panel, results, profiles);
  const grid = section(panel, L("Distributions", "Distribuições"));
  MONTHS.forEach((month, m) => chart(grid, month, DOC.quantile_levels, profiles.map((p) => p.quantiles[m]), { ...BY_PERCENTILE, yUnit: UNIT }));
  drawDroughts(panel, results);
  add(panel, "h3", {}, L("Tests", "Testes"));
  const ratio = (...cells) => (NAMES.length > 1 ? cells : []);
  table(panel, ["", ...NAMES, ...ratio(`${L("Mean ratio of p-values", "Razão média dos p-valores")}, ${NAMES.join(" / ")}`, L("p that it is 1", "p de ser 1"))],
    Object.keys(results[0].tests).map((name) => [TEST_NAMES[name], ...results.map((r) => testCell(r.tests[name], r.worst_pairs[name])),
      ...ratio(number(series.p_value_ratios[name], 3), number(series.ratio_p_values[name], 2))]));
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
      add(panel, "p", {}, L("The lateral flow and the incremental move the same way in ", "A vazão lateral e a incremental variam no mesmo sentido em ")
        + `${percent(direction.generated)} ${L("of the months; the history gives", "dos meses; o histórico dá")} ${percent(direction.low)} – ${percent(direction.high)}.`);
    }
    drawScatter(add(panel, "div", { class: "charts" }), L("The lag rule, all months", "A regra de defasagem, todos os meses"), lateral.implied_by_lag_rule,
      L("lateral", "lateral"), L("implied by the rule", "implícita na regra"));
    for (const pair of lateral.pairs) {
      const names = pair.plants.map((plant) => plant.name), grid = section(panel, names.join(" × "), BAND_NOTE);
      drawScatter(grid, MONTHS[month], pair.scatters[month], ...names);
      for (const [tests, name] of [[pair.correlation, CORRELATION], [pair.slope, L("slope", "inclinação")]]) {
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
