DOC.energy = DOC.energy.map((region) => region.split(";").map((row) => row.split(" ").map(Number)));
const PALETTE = ["#0b72c9", "#7b4fb0", "#2a9d8f", "#8a6d3b", "#c2477b", "#d9730d"], GREY = "#8795a1", GREEN = "#2a7d4f";
const COUNT = DOC.names.length, WEEKS = DOC.weeks, [MONTH, MEAN, P10, P25, P75, P90] = range(6, WEEKS);
const REGION_NAMES = { SE: L("Southeast and Centre-West", "Sudeste e Centro-Oeste"), S: L("South", "Sul"),
  NE: L("Northeast", "Nordeste"), N: L("North", "Norte"), SIN: L("Whole system", "Sistema interligado") };
const MLT_LINE = { "stroke-dasharray": "5 3" };

// A few forecasts each get a colour. Of many, only the wettest, the median, the driest and the chosen one do.
// One that has a warning is drawn only if it is chosen.
const TRUSTED = DOC.trusted, FEW = COUNT <= PALETTE.length && TRUSTED.length === COUNT;
function highlighted(chosen) {
  const last = TRUSTED.length - 1;
  const usual = last < (FEW ? PALETTE.length : 4) ? TRUSTED.map((n, place) => ({ n, colour: PALETTE[place && place === last ? 5 : place], role: "" }))
    : [{ n: TRUSTED[0], colour: PALETTE[0], role: L("wettest: ", "mais úmida: ") },
      { n: TRUSTED[TRUSTED.length >> 1], colour: "#1d2730", role: L("median: ", "mediana: ") },
      { n: TRUSTED[last], colour: PALETTE[5], role: L("driest: ", "mais seca: ") }];
  return chosen === undefined ? usual : [...usual, { n: chosen, colour: PALETTE[4], role: L("chosen: ", "escolhida: ") }];
}

function drawPast(grid, r) {
  const past = DOC.past[r], mlt = DOC.past_mlt[r], x = range(past.length);
  const plot = axes(grid, L("The last eleven months", "Os últimos onze meses"), x, [...past, ...mlt],
    { width: 560, height: 230, floor: 0, labels: DOC.short_months.slice(0, -2), xUnit: L("month, and % of its MLT", "mês, e % da sua MLT"), yUnit: "MWmed" });
  past.forEach((y, n) => plot.box(n + 0.66, n + 1.34, 0, y, { fill: "#b9c6d2" }));
  plot.line(x, mlt, GREEN, MLT_LINE);
  past.forEach((y, n) => mlt[n] > 0 && plot.text(n + 1, `${Math.round((100 * y) / mlt[n])}%`, 0));
}

function drawAhead(grid, r, shown) {
  const all = DOC.energy[r], mlt = DOC.mlt[r], weeks = range(WEEKS), edge = WEEKS + 0.5;
  const labels = [...DOC.dates.slice(0, -1), "", DOC.short_months.at(-1), ""];
  const values = [...TRUSTED.flatMap((n) => all[n].slice(0, MEAN + 1)), ...shown.flatMap(({ n }) => all[n]), ...mlt];
  const plot = axes(grid, L("This month's weeks, and next month's scenarios", "As semanas deste mês, e os cenários do próximo"), weeks, values,
    { width: 560, height: 230, floor: 0, labels, xUnit: L("the week's first day, then the month", "início da semana, depois o mês"), yUnit: "MWmed" });
  plot.box(edge, edge + 3, undefined, undefined, { fill: GREY, opacity: 0.08 });
  if (DOC.observed) {
    plot.box(0.5, DOC.observed + 0.5, undefined, undefined, { fill: GREY, opacity: 0.08 });
    plot.text(0.5 + DOC.observed / 2, L("observed", "verificado"));
  }
  if (TRUSTED.length > shown.length) {
    const faint = { "stroke-width": 0.7, opacity: Math.max(0.06, Math.min(0.5, 25 / COUNT)) };
    for (const forecast of TRUSTED.map((n) => all[n])) {
      plot.line(weeks, forecast.slice(0, WEEKS), GREY, faint);
      plot.line([edge + 0.15, edge + 0.45], [forecast[MEAN], forecast[MEAN]], GREY, faint);
    }
  }
  plot.line([0.5, ...weeks, edge, edge, edge + 3], [mlt[0], ...mlt.slice(0, WEEKS), mlt[WEEKS - 1], mlt[MEAN], mlt[MEAN]], GREEN, MLT_LINE);
  shown.forEach(({ n, colour }, place) => {
    const f = all[n], x = edge + 0.4 + (2.4 * (place + 0.5)) / shown.length, half = Math.min(0.2, 0.8 / shown.length);
    const tell = (node, record) => add(node, "title", {}, `${DOC.names[n]}: ${number(f[record], 6)} MWmed` + (mlt[record] > 0 ? `, ${percent(f[record] / mlt[record])}` : ""));
    plot.line(weeks, f.slice(0, WEEKS), colour, { "stroke-width": 2 });
    weeks.forEach((week) => tell(plot.dot(week, f[week - 1], colour, 3), week - 1));
    plot.line([x, x], [f[P10], f[P90]], colour);
    plot.box(x - half, x + half, f[P25], f[P75], { fill: colour, opacity: 0.4 });
    tell(plot.dot(x, f[MEAN], colour, 3.5), MEAN);
  });
}

function draw(chosen) {
  const panel = byId("regions"), shown = highlighted(chosen);
  panel.replaceChildren();
  DOC.regions.forEach((region, r) => {
    add(panel, "h2", {}, REGION_NAMES[region] ? `${REGION_NAMES[region]} (${region})` : region);
    const key = add(panel, "p", { class: "legend note" });
    for (const { n, colour, role } of shown) add(key, "span", { style: `color:${colour}` }, `\u25cf ${role}${DOC.names[n]}`);
    if (TRUSTED.length > shown.length) add(key, "span", { style: `color:${GREY}` }, `\u2500 ${L("the others", "as demais")}`);
    add(key, "span", { style: `color:${GREEN}` }, "\u254d MLT");
    const grid = add(panel, "div", { class: "charts wide" });
    drawPast(grid, r);
    drawAhead(grid, r, shown);
  });
}

if (!FEW) {
  document.querySelectorAll("#ranking tbody tr").forEach((row, n) => (row.onclick = () => {
    document.querySelector(".chosen")?.classList.remove("chosen");
    row.classList.add("chosen");
    draw(n);
  }));
}
draw();
