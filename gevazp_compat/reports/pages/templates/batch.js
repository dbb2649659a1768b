DOC.energy = DOC.energy.map((region) => region.split(";").map((row) => row.split(" ").map(Number)));
const WEEKS = DOC.weeks, MEAN = WEEKS + 1;

function drawPast(grid, r) {
  const past = DOC.past[r], mlt = DOC.past_mlt[r], x = range(past.length);
  const plot = axes(grid, msg("The last eleven months"), x, [...past, ...mlt],
    { ...SIZE, labels: DOC.short_months.slice(0, -2), xUnit: msg("month, and % of its MLT"), keys: [[GREY, `\u25a0 ${msg("observed")}`], MLT_KEY] });
  past.forEach((y, n) => plot.box(n + 0.66, n + 1.34, 0, y, { fill: "#b9c6d2" }));
  plot.line(x, mlt, GREEN, MLT_LINE);
  past.forEach((y, n) => mlt[n] > 0 && plot.text(n + 1, `${Math.round((100 * y) / mlt[n])}%`, 0));
}

function drawAhead(grid, r, shown, keys, faint) {
  const all = DOC.energy[r], mlt = DOC.mlt[r], weeks = range(WEEKS), edge = WEEKS + 0.5;
  const labels = [...DOC.dates.slice(0, -1), "", DOC.short_months.at(-1), ""];
  const values = [...DOC.trusted.flatMap((n) => all[n].slice(0, MEAN + 1)), ...shown.flatMap(({ n }) => all[n]), ...mlt];
  const plot = axes(grid, msg("This month's weeks, and next month's scenarios"), weeks, values,
    { ...SIZE, labels, xUnit: msg("the week's first day, then the month"), keys, note: BOX_NOTE });
  plot.box(edge, edge + 3, undefined, undefined, { fill: GREY, opacity: 0.08 });
  if (DOC.observed) {
    plot.box(0.5, DOC.observed + 0.5, undefined, undefined, { fill: GREY, opacity: 0.08 });
    plot.text(0.5 + DOC.observed / 2, msg("observed"));
  }
  for (const forecast of faint ? DOC.trusted.map((n) => all[n]) : []) {
    plot.line(weeks, forecast.slice(0, WEEKS), GREY, faint);
    plot.line([edge + 0.15, edge + 0.45], [forecast[MEAN], forecast[MEAN]], GREY, faint);
  }
  plot.line([0.5, ...weeks, edge, edge, edge + 3], [mlt[0], ...mlt.slice(0, WEEKS), mlt[WEEKS - 1], mlt[MEAN], mlt[MEAN]], GREEN, MLT_LINE);
  shown.forEach(({ n, colour }, place) => {
    const f = all[n], x = edge + 0.4 + (2.4 * (place + 0.5)) / shown.length;
    plot.line(weeks, f.slice(0, WEEKS), colour, { "stroke-width": 2 });
    weeks.forEach((week) => tell(plot.dot(week, f[week - 1], colour, 3), DOC.names[n], f[week - 1], mlt[week - 1]));
    tell(drawBox(plot, x, Math.min(0.2, 0.8 / shown.length), f.slice(MEAN), colour), DOC.names[n], f[MEAN], mlt[MEAN]);
  });
}

drawRanked((grid, r, ...rest) => {
  drawPast(grid, r);
  drawAhead(grid, r, ...rest);
});
