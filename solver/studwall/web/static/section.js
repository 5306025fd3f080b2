// The plan section, turned so that the source room is on the left.
import { byId, svg } from "./dom.js";

const FACES = { board: "#d5d5d5", bond: "#cc79a7", fill: "#fbeab6", channel: "#009e7355" };
const EDGES = { board: "#666666", channel: "#009e73", steel: "#0072b2", timber: "#8a5a2b", clip: "#000000" };
const stroke = (colour, width) => ({ stroke: colour, "stroke-width": width, "vector-effect": "non-scaling-stroke" });
// SVG's description of segments, whose ends `place` turns into coordinates.
const path = (segments, place) => segments.map(([start, end]) => `M${place(start)}L${place(end)}`).join("");

export function drawSection(section, isUs) {
  const picture = byId("section");
  picture.style.opacity = section ? 1 : 0.25;
  if (!section) return;
  // From the wall's edge to beyond its first inner stud.
  const starts = section.strokes.flatMap(([, segments]) => segments.map(([start]) => start[0])).filter((x) => x > 110);
  const reach = starts.length ? starts.reduce((a, b) => Math.min(a, b)) + 130 : 0;
  const length = Math.min(section.width, Math.max(reach, 2.2 * section.depth, 60));
  const letter = length / 26;
  picture.setAttribute("viewBox", `${-2 * letter} ${-2 * letter} ${section.depth + 4 * letter} ${length + 4 * letter}`);
  const size = (mm) => (isUs ? `${(mm / 25.4).toFixed(2)} in` : `${Number(mm.toFixed(1))} mm`);
  const label = (y, words) => {
    const text = svg("text", { x: section.depth / 2, y, "text-anchor": "middle" }, words);
    text.style.fontSize = `${0.9 * letter}px`;
    return text;
  };
  const layers = section.layers.map(([kind, z, thickness]) =>
    svg("rect", {
      x: z,
      y: 0,
      width: thickness,
      height: length,
      fill: FACES[kind],
      ...stroke(EDGES[kind] ?? "none", 0.7),
    }),
  );
  const strokes = section.strokes.map(([kind, segments]) => {
    const shown = segments.filter(([start, end]) => Math.max(start[0], end[0]) <= length);
    return svg("path", { d: path(shown, ([x, z]) => `${z},${x}`), fill: "none", ...stroke(EDGES[kind], 1.6) });
  });
  picture.replaceChildren(
    ...layers,
    ...strokes,
    label(-0.7 * letter, size(section.depth)),
    label(length + 1.4 * letter, "leaf 1 is on the left"),
  );
}
