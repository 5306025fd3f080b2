// R against frequency. A curve is { name, bands, levels, colour }, and perhaps dashed, or with low and high limits.
import { byId, svg } from "./dom.js";

export const BANDS = [50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150, 4000, 5000];
export const PATH_COLOURS = { cavity: "#e69f00", frame: "#56b4e9", perimeter: "#cc79a7" };
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 612, 8, 360];
const STEP = (RIGHT - LEFT) / BANDS.length;
const across = (band) => LEFT + STEP * (BANDS.indexOf(Number(band)) + 0.5);

export function bandUnder(event) {
  const place = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("plot").getScreenCTM().inverse());
  return BANDS[Math.floor((place.x - LEFT) / STEP)] ?? null;
}

export function drawPlot(curves, paths) {
  const highest = Math.max(50, ...curves.flatMap((curve) => curve.high ?? curve.levels));
  const top = 10 * Math.ceil(highest / 10);
  const up = (level) => BOTTOM - ((BOTTOM - TOP) * Math.max(level, 0)) / top;
  const points = (bands, levels) => bands.map((band, index) => `${across(band)},${up(levels[index]).toFixed(1)}`);
  const rule = (x1, y1, x2, y2) => svg("line", { x1, y1, x2, y2, stroke: "#e5e5e5" });
  const parts = [];
  for (let level = 0; level <= top; level += top > 130 ? 20 : 10) {
    parts.push(rule(LEFT, up(level), RIGHT, up(level)), svg("text", { x: LEFT - 6, y: up(level) + 4, "text-anchor": "end" }, String(level)));
  }
  for (const band of BANDS.filter((_, index) => index % 3 === 1)) {
    parts.push(rule(across(band), TOP, across(band), BOTTOM), svg("text", { x: across(band), y: BOTTOM + 17, "text-anchor": "middle" }, String(band)));
  }
  parts.push(svg("text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 35, "text-anchor": "middle" }, "Frequency (Hz)"));
  parts.push(svg("text", { transform: `translate(12 ${BOTTOM / 2}) rotate(-90)`, "text-anchor": "middle" }, "Sound reduction index R (dB)"));
  parts.push(...(paths ?? []).map((path, index) => svg("rect", { x: LEFT + STEP * index, y: BOTTOM - 7, width: STEP + 0.3, height: 7, fill: PATH_COLOURS[path] })));
  parts.push(svg("rect", { id: "cursor", y: TOP, width: STEP, height: BOTTOM - TOP, fill: "#0000000f", visibility: "hidden" }));
  for (const curve of curves.toReversed()) {
    if (curve.low) {
      const outline = [...points(curve.bands, curve.low), ...points(curve.bands, curve.high).reverse()];
      parts.push(svg("polygon", { points: outline.join(" "), fill: curve.colour, opacity: 0.13 }));
    }
    const line = { fill: "none", stroke: curve.colour, "stroke-width": curve.low ? 2.5 : 1.6, "stroke-dasharray": curve.dashed && "5 4" };
    parts.push(svg("polyline", { points: points(curve.bands, curve.levels).join(" "), "data-name": curve.name, ...line }));
  }
  byId("plot").replaceChildren(...parts);
}

export function drawCursor(band, curves) {
  byId("cursor").setAttribute("visibility", band ? "visible" : "hidden");
  byId("cursor").setAttribute("x", band ? across(band) - STEP / 2 : 0);
  const values = curves.flatMap((curve) => {
    const index = curve.bands.indexOf(band);
    const limits = curve.low && index >= 0 ? ` (${curve.low[index].toFixed(0)} to ${curve.high[index].toFixed(0)})` : "";
    return index < 0 ? [] : [`${curve.name} ${curve.levels[index].toFixed(1)}${limits}`];
  });
  byId("readout").textContent = band ? `${band} Hz: ${values.join(" · ")}` : "";
}
