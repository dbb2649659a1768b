"use strict";
const DOC = JSON.parse(document.getElementById("data").textContent);
const LOCALE = document.documentElement.lang;
// Its text is translated as the page is written.
const msg = (text, fields = {}) => text.replace(/\{(\w+)\}/g, (_, name) => fields[name]);
const UNIT = DOC.unit === "m3/s" ? "m³/s" : DOC.unit || msg("the table's unit");
const COLOURS = ["#1d2730", "#0b72c9", "#d9730d"];
const DASHES = ["", "", "5 3"];
const MONTHS = msg("January February March April May June July August September October November December").split(" ").map((name) => name.slice(0, 3));
const NOT_APPLICABLE = msg("not applicable");
const range = (count, first = 1) => Array.from({ length: count }, (_, n) => n + first);
const percent = (share) => `${number(100 * share, 3)}%`;
const byId = (id) => document.getElementById(id);

// Names come from users' files, so text only ever enters the page as text nodes.
function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const node = inSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function number(value, digits = 4) {
  if (value === null || value === undefined) return msg("n/a");
  return value.toLocaleString(LOCALE, { maximumSignificantDigits: digits });
}

const pValue = (p) => (p !== null && p < 0.001 ? `< ${number(0.001)}` : number(p, 2));

function ticks(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((n) => n * power >= rough);
  const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, n) => (first + n) * step + 0);
}

// A figure's axes, and the means to draw on them. `labels` name the whole numbers of x from 1, and `marks`
// are pairs of an x and its name. `keys` are the legend, as pairs of a colour and a text.
function axes(parent, title, xs, ys, { width = 290, height = 175, xUnit = "", yUnit = "", label = (v) => number(v).replace(/^(\d)[.,](\d{3})$/, "$1$2"), labels, marks, slant, floor, keys = [], note } = {}) {
  const figure = add(parent, "figure"), values = ys.filter(Number.isFinite);
  add(figure, "figcaption", {}, title);
  if (!values.length) return void add(figure, "p", { class: "note" }, NOT_APPLICABLE);
  const least = (list) => list.reduce((a, b) => Math.min(a, b)), most = (list) => list.reduce((a, b) => Math.max(a, b));
  let low = Math.min(least(values), floor ?? Infinity), high = most(values);
  const margin = 0.06 * (high - low) || Math.abs(high) / 10 || 1;
  [low, high] = [low === floor ? low : low - margin, high + margin];
  const [first, last] = labels ? [0.5, labels.length + 0.5] : [least(xs), most(xs)];
  const [left, right, top, bottom] = [58, width - 14, 6, height - (slant ? 72 : 32)];
  const px = (v) => +(left + ((v - first) / (last - first || 1)) * (right - left)).toFixed(1);
  const py = (v) => +(bottom - ((v - low) / (high - low)) * (bottom - top)).toFixed(1);
  const svg = add(figure, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title });
  const text = (x, y, words, anchor = "middle", turn = 0) =>
    add(svg, "text", { "text-anchor": anchor, transform: `translate(${x},${y}) rotate(${turn})` }, words);
  for (const y of ticks(low, high)) {
    add(svg, "line", { x1: left, x2: right, y1: py(y), y2: py(y), stroke: y ? "#e8ebee" : "#b5bec6" });
    text(left - 4, py(y) + 3, number(y, 5), "end");
  }
  if (keys.length) legendOf(figure, keys);
  if (note) add(figure, "p", { class: "note" }, note);
  for (const [x, name] of (marks ?? []).filter(([x, name]) => name && x >= first && x <= last)) {
    add(svg, "line", { x1: px(x), x2: px(x), y1: top, y2: bottom, stroke: "#e8ebee" });
    text(px(x), bottom + 13, name);
  }
  for (const v of labels ? range(labels.length) : marks ? [] : ticks(first, last + 1e-9)) {
    text(px(v) + (slant ? 3 : 0), bottom + (slant ? 9 : 13), labels ? labels[v - 1] : label(v), slant ? "end" : "middle", slant ? -50 : 0);
  }
  text((left + right) / 2, height - 3, xUnit);
  text(10, (top + bottom) / 2, yUnit, "middle", -90);
  const points = (x, y) => y.flatMap((v, i) => (Number.isFinite(v) ? [`${px(x[i])},${py(v)}`] : [])).join(" ");
  return {
    text: (x, words, y) => text(px(x), y === undefined ? top + 10 : py(y) - 5, words),
    line: (x, y, stroke, more = {}) => add(svg, "polyline", { points: points(x, y), fill: "none", stroke, "stroke-width": 1.6, ...more }),
    band: (x, lows, highs, fill = "#1d2730") =>
      add(svg, "polygon", { points: `${points(x, lows)} ${points([...x].reverse(), [...highs].reverse())}`, fill, opacity: 0.1 }),
    dot: (x, y, fill, r = 2.6, more = {}) => add(svg, "circle", { cx: px(x), cy: py(y), r, fill, ...more }),
    box: (x1, x2, y1 = low, y2 = high, more = {}) =>
      add(svg, "rect", { x: px(x1), width: px(x2) - px(x1), y: Math.min(py(y1), py(y2)), height: Math.abs(py(y1) - py(y2)), ...more }),
  };
}

// Each line is a list of y values over the shared x; null leaves a point out. `band` is [lows, highs].
function chart(parent, title, x, lines, options = {}) {
  const { band, dots, colours = COLOURS } = options;
  const plot = axes(parent, title, x, lines.flat().some(Number.isFinite) ? [...lines, ...(band ?? [])].flat() : [], options);
  if (plot && band) plot.band(x, ...band);
  lines.forEach((line, n) => {
    if (dots) line.forEach((y, i) => Number.isFinite(y) && plot.dot(x[i], y, colours[n]));
    else plot?.line(x, line, colours[n], { "stroke-dasharray": colours === COLOURS ? DASHES[n] : "" });
  });
  return plot;
}

function bars(parent, title, values, options) {
  const x = range(values.length), { limit, first = 1 } = options, edges = [first - 0.5, first + values.length - 0.5];
  const plot = axes(parent, title, edges, values.some(Number.isFinite) ? [...values, 0, limit, -limit] : [], options);
  if (plot && limit) plot.band(edges, [-limit, -limit], [limit, limit]);
  values.forEach((y, n) => Number.isFinite(y) && plot.box(x[n] + first - 1.3, x[n] + first - 0.7, 0, y, { fill: COLOURS[1] }));
}

function section(parent, title, note, wide = "") {
  add(parent, "h3", {}, title);
  if (note) add(parent, "p", { class: "note" }, note);
  return add(parent, "div", { class: `charts ${wide}` });
}

function legendOf(parent, keys) {
  const line = add(parent, "p", { class: "legend" });
  for (const [colour, text] of keys) add(line, "span", { style: `color:${colour}` }, text);
}

const lineKeys = (names) => names.map((name, n) => [COLOURS[n], `${DASHES[n] ? "\u254d" : "\u2501"} ${name}`]);
const legend = (parent, names) => legendOf(parent, lineKeys(names));

function table(parent, header, rows) {
  const node = add(add(parent, "div", { class: "wide-table" }), "table"), head = add(node, "tr");
  header.forEach((text) => add(head, "th", {}, text));
  for (const row of rows) {
    const line = add(node, "tr");
    for (const cell of row) add(line, "td", { class: cell.style ?? "" }, cell.text ?? cell);
  }
}

// Only the chosen series is drawn, so the page opens at once however many there are.
function browse(items, draw) {
  const picker = byId("picker"), panel = byId("series");
  items.forEach((item, n) => add(picker, "option", { value: n }, `${item.station} ${item.name}`));
  if (items.length === 1) picker.parentNode.remove();
  function show() {
    const asked = /^#s(\d+)$/.exec(location.hash);
    if (!asked && panel.firstChild) return;
    picker.value = Math.min(asked ? +asked[1] : 0, items.length - 1);
    panel.replaceChildren();
    draw(panel, items[+picker.value]);
    if (asked) byId("detail").scrollIntoView();
  }
  const go = (n) => (location.hash = `s${(n + items.length) % items.length}`);
  picker.onchange = () => go(+picker.value);
  if (items.length === 1) return show();
  byId("previous").onclick = () => go(+picker.value - 1);
  byId("next").onclick = () => go(+picker.value + 1);
  byId("filter").oninput = (event) => {
    const wanted = event.target.value.toLowerCase();
    for (const link of document.querySelectorAll(".scroll tbody a")) {
      link.closest("tr").hidden = !link.textContent.toLowerCase().includes(wanted);
    }
  };
  addEventListener("hashchange", show);
  show();
}
