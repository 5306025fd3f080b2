// The results: the ratings, the plots, their legends and the notes.
import { byId, html, svg } from "./dom.js";
import { inWords } from "./messages.js";
import { drawPaths } from "./paths.js";
import { drawCursor, drawPlot } from "./plot.js";

const PIN_COLOURS = ["#cc79a7", "#e69f00", "#56b4e9", "#8a5a2b", "#5d3a9b", "#b3261e"];
export const MOST_PINS = PIN_COLOURS.length;

const leadFirst = (headline, isUs) => (isUs ? headline?.split(", ").toReversed().join(", ") : headline);

function contourCurve([name, levels]) {
  return {
    name,
    bands: Object.keys(levels).map(Number),
    levels: Object.values(levels),
    colour: "#777777",
    dashed: true,
  };
}

function airborneCurves({ wall, result, pins, measured, isUs }, words, remove) {
  const curves = [];
  if (result) {
    const { r_db, low_db, high_db } = result.hybrid;
    const predicted = { bands: result.bands_hz, dashed: result.draft };
    const inFull = result.composite ? "without openings and leaks" : "hybrid";
    const name = result.draft ? "draft" : inFull;
    curves.push({
      ...predicted,
      name,
      note: "with 90 % of tests",
      levels: r_db,
      low: low_db,
      high: high_db,
      colour: "#0072b2",
    });
    if (result.composite)
      curves.push({ ...predicted, name: "as built", levels: result.composite.r_db, colour: "#009e73" });
  }
  if (wall.simple) {
    const { name, headline, bands_hz, r_db } = wall.simple;
    curves.push({ name, note: leadFirst(headline, isUs), bands: bands_hz, levels: r_db, colour: "#d55e00" });
  }
  if (words.contour) curves.push(contourCurve(words.contour));
  if (measured) {
    const note = `${measured.name}, column “${measured.column}”; ${leadFirst(measured.headline, isUs)}`;
    curves.push({
      name: "measured",
      note,
      bands: measured.bands_hz,
      levels: measured.r_db,
      colour: "#000000",
      remove: () => remove.measured(),
    });
  }
  const pinned = pins.map(({ name, note, bands, levels }, index) => ({
    name,
    note: leadFirst(note, isUs),
    bands,
    levels,
    colour: PIN_COLOURS[index],
    remove: () => remove.pin(index),
  }));
  return [...curves, ...pinned];
}

function impactCurves({ result, pins }, words) {
  if (!result?.impact) return [];
  const { ln_db, band_margin_db } = result.impact;
  const shifted = (sign) => ln_db.map((level) => level + sign * band_margin_db);
  const name = result.draft ? "Ln, draft" : "Ln";
  return [
    {
      name,
      note: "with 90 % of tests, as assumed",
      bands: result.bands_hz,
      levels: ln_db,
      low: shifted(-1),
      high: shifted(1),
      colour: "#0072b2",
      dashed: result.draft,
    },
    ...(words.impact_contour ? [contourCurve(words.impact_contour)] : []),
    ...pins.flatMap((pin, index) =>
      pin.impact ? { name: `Ln of ${pin.name}`, bands: pin.bands, levels: pin.impact, colour: PIN_COLOURS[index] } : [],
    ),
  ];
}

export function table({ header, cells }) {
  const row = (tag, values) =>
    html(
      "tr",
      {},
      values.map((value) => html(tag, {}, value)),
    );
  return html(
    "table",
    {},
    html("thead", {}, row("th", header)),
    html(
      "tbody",
      {},
      cells.map((values) => row("td", values)),
    ),
  );
}

function drawRatings({ result }, words) {
  const ratings = [words.headline, words.impact_headline].filter(Boolean).join(" · ");
  byId("ratings").textContent = result ? ratings + (result.draft ? " (draft)" : "") : "";
  byId("ratings").className = result?.draft ? "draft" : "";
  const alone = result?.composite ? `Without openings and leaks: ${words.alone}. ` : "";
  const intervals = [words.interval, words.impact_interval].filter(Boolean).join("; ");
  byId("interval").textContent = result ? `${alone}Nine laboratory tests in ten: ${intervals}` : "";
  byId("parts").replaceChildren(
    ...(words.parts ? [html("h2", {}, words.parts.title), html("p", {}, words.worst_part), table(words.parts)] : []),
  );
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
  const { result, isUs } = state;
  const words = result?.in_units[isUs ? "us" : "metric"] ?? {};
  const airborne = airborneCurves(state, words, remove);
  const impact = impactCurves(state, words);
  state.curves = [...airborne, ...impact];
  drawPlot("plot", airborne, isUs ? "Transmission loss TL (dB)" : "Sound reduction index R (dB)");
  byId("legend").replaceChildren(...airborne.map(entry));
  byId("impact").hidden = !impact.length;
  drawPlot("impact-plot", impact, "Impact level Ln (dB)");
  byId("impact-legend").replaceChildren(...impact.map(entry));
  drawPaths(result, words.limit);
  drawCursor(state.cursor, state.curves);
  drawRatings(state, words);

  const ofFiles = [...state.warnings, ...(state.measured?.warnings ?? [])];
  const ofResult = [...(result?.notes ?? []), result?.confidence.basis]
    .filter(Boolean)
    .map((note) => inWords(note, isUs));
  byId("notes").replaceChildren(...[...ofFiles, ...ofResult].map((note) => html("li", {}, note)));
  for (const button of [byId("pin"), ...document.querySelectorAll(".download")]) button.disabled = !state.ticket;
  byId("compare").disabled =
    state.pins.length + Boolean(state.ticket && !state.pins.some((pin) => pin.ticket === state.ticket)) < 2;
  for (const id of ["save", "suggest"]) byId(id).disabled = Boolean(state.wall.error);
}

export function showProgress(stage, share) {
  byId("status").textContent = stage;
  byId("progress").hidden = share === undefined;
  byId("progress").value = share ?? 0;
}
