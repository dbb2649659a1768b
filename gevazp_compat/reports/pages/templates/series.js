const PAST = DOC.blocks.past?.[0].length ?? 0, X = range(DOC.months.length), AHEAD = X.slice(PAST), BLUE = PALETTE[0];
const EVERY = [1, 2, 3, 6].find((n) => X.length <= 11 * n) ?? 12 * Math.ceil(X.length / 132);
const KEYS = [...(PAST ? [[COLOURS[0], `\u2501 ${msg("observed")}`]] : []), [BLUE, `\u2501 ${msg("mean of the series")}`], MLT_KEY];

DOC.regions.forEach((region, r) => {
  const of = (block) => DOC.blocks[block]?.[r] ?? [], submarket = r < DOC.submarkets;
  const plot = axes(byId(submarket ? "submarkets" : "rees"), DOC.titles[r], X, [...of("past"), ...of("p10"), ...of("p90"), ...DOC.mlt[r]],
    { ...SIZE, labels: DOC.months.map((month, n) => (n % EVERY ? "" : month)), keys: KEYS, note: msg("The dark band holds the middle half of the series, and the light band 80% of them.") });
  for (const [low, high] of [["p10", "p90"], ["p25", "p75"], ["p25", "p75"]]) plot.band(AHEAD, of(low), of(high), BLUE);
  plot.line(X, DOC.mlt[r], GREEN, MLT_LINE);
  plot.line(X, [...of("past"), ...of("month").slice(0, 1)], COLOURS[0]);
  plot.line(AHEAD, of("month"), BLUE);
  of("month").forEach((mean, n) => tell(plot.dot(AHEAD[n], mean, BLUE, 1.8), DOC.months[PAST + n], mean, DOC.mlt[r][PAST + n]));
});
