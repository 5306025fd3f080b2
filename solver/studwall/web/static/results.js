// The right-hand column: the ratings, the plot, its legend and the notes.
import { byId, html, svg } from "./dom.js";
import { drawPaths } from "./paths.js";
import { drawCursor, drawPlot } from "./plot.js";

const PIN_COLOURS = ["#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8a5a2b", "#5d3a9b"];
export const MOST_PINS = PIN_COLOURS.length;

function curvesOf({ wall, result, isDraft, pins, measured }, remove) {
  const curves = [];
  if (result) {
    const { r_db, low_db, high_db } = result.hybrid;
    const name = isDraft ? "draft" : "hybrid";
    curves.push({
      name,
      note: "with 90 % of tests",
      bands: result.bands_hz,
      levels: r_db,
      low: low_db,
      high: high_db,
      colour: "#0072b2",
      dashed: isDraft,
    });
  }
  if (wall.simple)
    curves.push({
      name: wall.simple.name,
      note: wall.simple.headline,
      bands: wall.simple.bands_hz,
      levels: wall.simple.r_db,
      colour: "#d55e00",
    });
  if (result?.reference) {
    curves.push({
      name: "Rw contour",
      bands: Object.keys(result.reference).map(Number),
      levels: Object.values(result.reference),
      colour: "#777777",
      dashed: true,
    });
  }
  if (measured) {
    const note = `${measured.name}, column “${measured.column}”; ${measured.headline}`;
    curves.push({
      name: "measured",
      note,
      bands: measured.bands_hz,
      levels: measured.r_db,
      colour: "#000000",
      remove: () => remove.measured(),
    });
  }
  return [
    ...curves,
    ...pins.map((pin, index) => ({ ...pin, colour: PIN_COLOURS[index], remove: () => remove.pin(index) })),
  ];
}

function entry({ name, note, colour, dashed, remove }) {
  const sample = svg("line", {
    x1: 0,
    x2: 20,
    y1: 5,
    y2: 5,
    stroke: colour,
    "stroke-width": 2.5,
    "stroke-dasharray": dashed && "5 4",
  });
  const button = remove && html("button", { "aria-label": `Remove ${name}`, click: remove }, "×");
  return html(
    "li",
    {},
    svg("svg", { width: 20, height: 10, "aria-hidden": "true" }, sample),
    note ? `${name}: ${note}` : name,
    button,
  );
}

export function drawResults(state, remove) {
  const { result, isDraft } = state;
  state.curves = curvesOf(state, remove);
  drawPlot(state.curves);
  drawPaths(result);
  drawCursor(state.cursor, state.curves);
  byId("ratings").textContent = result ? result.headline + (isDraft ? " (draft)" : "") : "";
  byId("ratings").className = isDraft ? "draft" : "";
  byId("interval").textContent = result ? `Nine laboratory tests in ten: ${result.interval}` : "";
  byId("legend").replaceChildren(...state.curves.map(entry));

  const notes = [...state.warnings, ...(state.measured?.warnings ?? []), ...(result?.notes ?? [])];
  if (result?.confidence.basis) notes.push(result.confidence.basis);
  byId("notes").replaceChildren(...notes.map((note) => html("li", {}, note)));
  for (const button of [byId("pin"), ...document.querySelectorAll(".download")]) button.disabled = !state.ticket;
  byId("save").disabled = Boolean(state.wall.error);
}

export function showProgress(stage, share) {
  byId("status").textContent = stage;
  byId("progress").hidden = share === undefined;
  byId("progress").value = share ?? 0;
}
