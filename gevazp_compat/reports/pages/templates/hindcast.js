const SIZE = { width: 560, height: 220 }, CHANGE = msg("change in CRPS, %"), YEAR = msg("year");
bars(byId("changes"), msg("By year; below zero is better"), DOC.crps_change_by_year.map((c) => 100 * c),
  { ...SIZE, labels: DOC.years.map((year) => (DOC.years.length < 20 || !(year % 10) ? year : "")), xUnit: YEAR, yUnit: CHANGE });
chart(byId("changes"), msg("By plant"), DOC.plants.map((plant) => Math.log10(Math.max(plant.mean, 1))), [DOC.plants.map((plant) => 100 * plant.crps_change)],
  { ...SIZE, dots: true, colours: [COLOURS[1]], label: (v) => number(10 ** v, 2), xUnit: `${msg("mean flow")}, ${UNIT}`, yUnit: CHANGE });
const keys = lineKeys([msg("Observed"), msg("The trial's mean"), msg("The deck's mean")]);
for (const { name, observed, forecasts } of DOC.submarkets) {
  chart(byId("energy"), name, observed.map((_, n) => DOC.years[0] + n / 12), [observed, ...forecasts], { ...SIZE, floor: 0, xUnit: YEAR, yUnit: "MWmed", keys });
}
