"use strict";
const { bands, labels, levels } = JSON.parse(document.getElementById("curves").textContent);
const table = document.getElementById("cases");
const overlay = document.getElementById("overlay");
const legend = document.getElementById("legend");
const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#666666"];

function draw(tag, attributes, text = "") {
  const element = document.createElementNS(overlay.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  overlay.append(element);
}

// The curves of the ticked cases.
function redraw() {
  const shown = [...table.querySelectorAll("input:checked")].map((box) => Number(box.value)).toSorted((a, b) => a - b);
  const values = (shown.length ? shown : [0]).flatMap((index) => levels[index]);
  const low = 10 * Math.floor(Math.min(...values) / 10);
  const high = 10 * Math.floor(Math.max(...values) / 10) + 10;
  const x = (index) => 70 + (770 * index) / Math.max(1, bands.length - 1);
  const y = (level) => 350 - (335 * (level - low)) / (high - low);
  overlay.replaceChildren();
  legend.replaceChildren();
  for (let level = low; level <= high; level += 10) {
    draw("line", { x1: 60, x2: 850, y1: y(level), y2: y(level), stroke: "#e5e5e5" });
    draw("text", { x: 52, y: y(level) + 4, "text-anchor": "end" }, level);
  }
  bands.forEach((band, index) => draw("text", { x: x(index), y: 370, "text-anchor": "middle" }, band));
  draw("text", { x: 455, y: 394, "text-anchor": "middle" }, "Frequency (Hz)");
  draw("text", { transform: "translate(16 185) rotate(-90)", "text-anchor": "middle" }, "Sound reduction index R (dB)");
  shown.forEach((index, order) => {
    const stroke = colours[order % colours.length];
    const points = levels[index].map((level, place) => `${x(place)},${y(level)}`).join(" ");
    draw("polyline", { points, stroke, fill: "none", "stroke-width": 2 });
    const entry = document.createElement("li");
    entry.style.borderColor = stroke;
    entry.textContent = labels[index];
    legend.append(entry);
  });
}

// A second click on a header reverses the order.
function sortBy(header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const text = (row) => row.cells[header.cellIndex].textContent;
  const order = (a, b) => (isNaN(a - b) ? a.localeCompare(b, "en", { numeric: true }) : a - b);
  const body = table.tBodies[0];
  for (const row of [...body.rows].toSorted((a, b) => sign * order(text(a), text(b)))) body.append(row);
}

for (const button of table.querySelectorAll("th button"))
  button.addEventListener("click", () => sortBy(button.parentNode));
table.addEventListener("change", redraw);
for (const box of [...table.querySelectorAll("input")].slice(0, 3)) box.checked = true;
redraw();
