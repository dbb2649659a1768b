"use strict";
const DOC = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#1d2730", "#0b72c9", "#d9730d"];
const DASHES = ["", "", "5 3"];
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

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
  if (value === null || value === undefined) return "n/a";
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

function ticks(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((n) => n * power >= rough);
  const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, n) => (first + n) * step + 0);
}

// Each line is a list of y values over the shared x; null leaves a point out.
function chart(parent, title, x, lines, { width = 280, height = 150, label = String, floor } = {}) {
  const figure = add(parent, "figure");
  add(figure, "figcaption", {}, title);
  const values = lines.flat().filter((y) => y !== null);
  if (!values.length) return add(figure, "p", { class: "note" }, "not applicable");
  let low = Math.min(...values, floor ?? Infinity), high = Math.max(...values);
  const margin = 0.05 * (high - low) || Math.abs(high) / 10 || 1;
  [low, high] = [low - margin, high + margin];
  const [left, right, top, bottom] = [46, width - 14, 6, height - 18];
  const px = (v) => left + ((v - x[0]) / (x.at(-1) - x[0] || 1)) * (right - left);
  const py = (v) => bottom - ((v - low) / (high - low)) * (bottom - top);
  const svg = add(figure, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title });
  for (const y of ticks(low, high)) {
    add(svg, "line", { x1: left, x2: right, y1: py(y), y2: py(y), stroke: "#e3e7ea" });
    add(svg, "text", { x: left - 4, y: py(y) + 3, "text-anchor": "end" }, number(y));
  }
  for (const v of x.length === 12 ? x : ticks(x[0], x.at(-1) + 1e-9)) {
    add(svg, "text", { x: px(v), y: height - 4, "text-anchor": "middle" }, label(v));
  }
  lines.forEach((line, n) => {
    const points = line.flatMap((y, i) => (y === null ? [] : [`${px(x[i])},${py(y)}`])).join(" ");
    add(svg, "polyline", { points, fill: "none", stroke: COLOURS[n], "stroke-width": 1.6, "stroke-dasharray": DASHES[n] });
  });
}

function legend(parent, names) {
  const line = add(parent, "p", { class: "legend" });
  names.forEach((name, n) => add(line, "span", { style: `color:${COLOURS[n]}` }, `${DASHES[n] ? "\u254d" : "\u2501"} ${name}`));
}

function table(parent, header, rows) {
  const node = add(parent, "table"), head = add(node, "tr");
  header.forEach((text) => add(head, "th", {}, text));
  for (const row of rows) {
    const line = add(node, "tr");
    for (const cell of row) add(line, "td", { class: cell.style ?? "" }, cell.text ?? cell);
  }
}

// Only the chosen series is drawn, so the page opens at once however many there are.
function browse(items, draw) {
  const picker = document.getElementById("picker"), panel = document.getElementById("series");
  items.forEach((item, n) => add(picker, "option", { value: n }, `${item.station} ${item.name}`));
  function show() {
    const asked = /^#s(\d+)$/.exec(location.hash);
    if (!asked && panel.firstChild) return;
    picker.value = Math.min(asked ? +asked[1] : 0, items.length - 1);
    panel.replaceChildren();
    draw(panel, items[+picker.value]);
    if (asked) document.getElementById("detail").scrollIntoView();
  }
  const go = (n) => (location.hash = `s${(n + items.length) % items.length}`);
  picker.onchange = () => go(+picker.value);
  document.getElementById("previous").onclick = () => go(+picker.value - 1);
  document.getElementById("next").onclick = () => go(+picker.value + 1);
  document.getElementById("filter").oninput = (event) => {
    const wanted = event.target.value.toLowerCase();
    for (const link of document.querySelectorAll(".scroll tbody a")) {
      link.closest("tr").hidden = !link.textContent.toLowerCase().includes(wanted);
    }
  };
  addEventListener("hashchange", show);
  show();
}
