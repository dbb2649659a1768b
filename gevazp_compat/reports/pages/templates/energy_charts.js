const PALETTE = ["#0b72c9", "#7b4fb0", "#2a9d8f", "#8a6d3b", "#c2477b", "#d9730d"], GREY = "#8795a1", GREEN = "#2a7d4f";
const MLT_LINE = { "stroke-dasharray": "5 3" }, MLT_KEY = [GREEN, "\u254d MLT"], SIZE = { width: 560, height: 230, floor: 0, yUnit: "MWmed" };
const BOX_NOTE = msg("A box holds the middle half of the scenarios, its line 80% of them, and its dot is their mean.");
const tell = (node, name, energy, mlt) => add(node, "title", {}, `${name}: ${number(energy, 6)} MWmed` + (mlt > 0 ? `, ${percent(energy / mlt)}` : ""));

function drawBox(plot, x, half, [mean, p10, p25, p75, p90], colour) {
  plot.line([x, x], [p10, p90], colour);
  plot.box(x - half, x + half, p25, p75, { fill: colour, opacity: 0.4 });
  return plot.dot(x, mean, colour, 3.5);
}

// A few rows each get a colour. Of many, only the wettest, the median, the driest and the chosen one do.
// One that has a warning is drawn only if it is chosen.
function highlighted(chosen) {
  const trusted = DOC.trusted, last = trusted.length - 1, named = (n, colour, label = DOC.names[n]) => ({ n, colour, label });
  const name = (n) => ({ name: DOC.names[n] }), middle = trusted[trusted.length >> 1];
  const usual = last < (DOC.names.length <= PALETTE.length && !DOC.warned.length ? PALETTE.length : 4)
    ? trusted.map((n, place) => named(n, PALETTE[place && place === last ? 5 : place]))
    : [named(trusted[0], PALETTE[0], msg("wettest: {name}", name(trusted[0]))), named(middle, "#1d2730", msg("median: {name}", name(middle))),
      named(trusted[last], PALETTE[5], msg("driest: {name}", name(trusted[last])))];
  return chosen === undefined ? usual : [...usual, named(chosen, PALETTE[4], msg("chosen: {name}", name(chosen)))];
}

// Calls `drawRegion(grid, region, shown, keys, faint)` for each region, now and whenever a row is chosen.
function drawRanked(drawRegion) {
  function draw(chosen) {
    const shown = highlighted(chosen), others = DOC.trusted.some((n) => !shown.some((item) => item.n === n));
    const keys = [...shown.map(({ colour, label }) => [colour, `\u25cf ${label}`]), ...(others ? [[GREY, `\u2500 ${msg("the others")}`]] : []), MLT_KEY];
    const faint = others && { "stroke-width": 0.7, opacity: Math.max(0.06, Math.min(0.5, 25 / DOC.names.length)) };
    document.querySelectorAll(".region").forEach((grid, r) => {
      grid.replaceChildren();
      drawRegion(grid, r, shown, keys, faint);
    });
  }
  if (DOC.names.length > PALETTE.length || DOC.warned.length) {
    document.querySelectorAll("#ranking .rank").forEach((row, n) => (row.onclick = () => {
      document.querySelector(".chosen")?.classList.remove("chosen");
      row.classList.add("chosen");
      draw(n);
    }));
  }
  document.querySelectorAll(".fold").forEach((row) => (row.onclick = () => row.closest("table").classList.remove("folded")));
  draw();
}
