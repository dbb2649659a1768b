// The chains' paths by week or by month, against the MLT of whichever chain holds each place.
function drawPaths(grid, title, kind, r, shown, faint, more, options) {
  const drawn = [...new Set([...DOC.trusted, ...shown.map(({ n }) => n)])].map((n) => DOC.chains[n]);
  const places = drawn.flatMap((chain) => [...chain[kind].x.map((x, i) => [x, chain[kind].mlt[r][i]]), ...(more.length ? [[chain.fan.x, chain.fan.mlt[r][0]]] : [])]);
  const mlt = [...new Map(places)].sort((a, b) => a[0] - b[0]), xs = mlt.map(([x]) => x), ys = mlt.map(([, y]) => y);
  const plot = axes(grid, title, [xs[0] - 4, xs.at(-1) + 4], [...drawn.flatMap((chain) => chain[kind].mwmed[r]), ...ys, ...more], { ...SIZE, ...options });
  for (const chain of faint ? drawn : []) plot.line(chain[kind].x, chain[kind].mwmed[r], GREY, faint);
  plot.line(xs, ys, GREEN, MLT_LINE);
  for (const { n, colour } of shown) {
    const { x, mwmed, mlt: means } = DOC.chains[n][kind];
    plot.line(x, mwmed[r], colour, { "stroke-width": 2 });
    x.forEach((at, i) => {
      const hollow = kind === "months" && DOC.chains[n].estimated.includes(at) ? { fill: "#fff", stroke: colour, "stroke-width": 1.5 } : {};
      tell(plot.dot(at, mwmed[r][i], colour, 3, hollow), DOC.names[n], mwmed[r][i], means[r][i]);
    });
  }
  return plot;
}

drawRanked((grid, r, shown, keys, faint) => {
  const every = Math.ceil(DOC.months.length / 10), labels = DOC.months.map((month, n) => (n % every ? "" : month));
  const marks = DOC.month_starts.map((day, n) => [day, labels[n] && `1/${labels[n]}`]);
  drawPaths(grid, msg("By week"), "weeks", r, shown, faint, [],
    { marks, keys, note: msg("Each week is that of the last revision that holds it.") });
  const estimated = shown.some(({ n }) => DOC.chains[n].estimated.length) ? [[GREY, `\u25cb ${msg("estimated, as the past of later steps")}`]] : [];
  const plot = drawPaths(grid, msg("By month, and the last step's scenarios"), "months", r, shown, faint,
    shown.flatMap(({ n }) => DOC.chains[n].fan.mwmed[r]), { labels, keys: [...keys, ...estimated], note: BOX_NOTE });
  shown.forEach(({ n, colour }, place) => {
    const { months, fan } = DOC.chains[n], f = fan.mwmed[r], x = fan.x - 0.35 + (0.7 * (place + 0.5)) / shown.length, last = months.mwmed[r].at(-1);
    plot.band([fan.x - 1, x], [last, f[1]], [last, f[4]], colour);
    tell(drawBox(plot, x, Math.min(0.08, 0.25 / shown.length), f, colour), DOC.names[n], f[0], fan.mlt[r][0]);
  });
});
