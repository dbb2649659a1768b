const NAMES = DOC.models.map((model) => model.name);
const range = (count) => Array.from({ length: count }, (_, n) => n + 1);
const percent = (share) => `${Math.round(100 * share)}%`;

function testCell(family) {
  if (family.failed === null) return { text: family.reason, style: "none" };
  const text = family.tests === 1
    ? `p = ${number(family.p_values[0], 2)}`
    : `${family.rejections} of ${family.tests} (limit ${family.limit})`;
  return { text, style: family.failed ? "over" : "" };
}

function drawDroughts(panel, results) {
  add(panel, "h3", {}, "Droughts: runs of months below the mean");
  const droughts = results.map((result) => result.droughts), grid = add(panel, "div", { class: "charts" });
  for (const name of Object.keys(droughts[0].metrics)) {
    const lines = [droughts[0].metrics[name].curves[0], ...droughts.map((d) => d.metrics[name].curves[1])];
    chart(grid, `Run ${name}, by percentile`, DOC.run_levels, lines, { label: percent, floor: 0 });
  }
  const labels = { length: "Longest run, months", sum: "Largest sum", intensity: "Largest intensity",
    deficit: `Largest deficit, drawing ${percent(DOC.draw)} of the mean`,
    "critical length": "Critical period, months", "critical flow": "Its mean flow" };
  table(panel, ["Record", "History", ...NAMES.flatMap((name) => [`${name}, mean`, "below the history"])],
    Object.entries(labels).map(([key, label]) => [label, number(droughts[0].extremes[key].history),
      ...droughts.flatMap((d) => [number(d.extremes[key].generated_mean), percent(d.extremes[key].share_below)])]));
}

function drawSeries(panel, series) {
  const results = series.models, profiles = [results[0].history, ...results.map((r) => r.generated)];
  add(panel, "h2", {}, `${series.station} ${series.name}`);
  results.forEach((result, n) => add(panel, "p", { class: `verdict ${result.failures.length ? "bad" : "good"}` },
    `${NAMES[n]} fails ${result.failures.join(", ") || "no test"}.`));
  legend(panel, ["History", ...NAMES]);
  const moments = add(panel, "div", { class: "charts wide" });
  for (const name of ["mean", "deviation"]) {
    chart(moments, `Monthly ${name}`, range(12), profiles.map((p) => p[name]),
      { width: 520, height: 190, label: (n) => MONTHS[n - 1], floor: 0 });
  }
  const sections = [
    ["Correlograms, by lag in months", "correlogram", range(11), { floor: 0 }],
    ["Distributions, by percentile", "quantiles", DOC.quantile_levels, { label: percent }],
  ];
  for (const [title, key, x, options] of sections) {
    add(panel, "h3", {}, title);
    const grid = add(panel, "div", { class: "charts" });
    MONTHS.forEach((month, m) => chart(grid, month, x, profiles.map((p) => p[key][m]), options));
  }
  drawDroughts(panel, results);
  add(panel, "h3", {}, "Tests");
  const ratio = (cell) => (NAMES.length > 1 ? [cell] : []);
  table(panel, ["Test", ...NAMES, ...ratio(`p-values, ${NAMES.join(" over ")}`)],
    Object.keys(results[0].tests).map((name) => [name, ...results.map((r) => testCell(r.tests[name])),
      ...ratio(number(series.p_value_ratios[name], 3))]));
  add(panel, "h3", {}, `Orders of ${NAMES[0]} (criterion ${DOC.order_criteria.used} is in use)`);
  table(panel, ["", ...MONTHS], series.orders_by_criterion.map((orders, n) => [`Criterion ${n + 1}`, ...orders]));
}

browse(DOC.series, drawSeries);
