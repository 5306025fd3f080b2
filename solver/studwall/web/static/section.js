// The plan section, turned so that the source room is on the left; and the stud's section as it deforms.
import { byId, svg } from "./dom.js";

const FACES = { board: "#d5d5d5", bond: "#cc79a7", fill: "#fbeab6", channel: "#009e7355" };
const EDGES = { board: "#666666", channel: "#009e73", steel: "#0072b2", timber: "#8a5a2b", clip: "#000000" };
const stroke = (colour, width) => ({ stroke: colour, "stroke-width": width, "vector-effect": "non-scaling-stroke" });
// SVG's description of segments, whose ends `place` turns into coordinates.
const path = (segments, place) =>
  segments.map((ends, index) => `M${place(ends[0], index, 0)}L${place(ends[1], index, 1)}`).join("");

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

let animation = 0;

export function drawDeformation(shape) {
  const picture = byId("deformation");
  cancelAnimationFrame(animation);
  picture.replaceChildren();
  if (!shape) return;
  const extent = (axis) => Math.max(...shape.points.flat().map((point) => point[axis]));
  const swing = 0.14 * Math.max(extent(0), extent(1));
  picture.setAttribute(
    "viewBox",
    `${-1.3 * swing} ${-1.3 * swing} ${extent(1) + 2.6 * swing} ${extent(0) + 2.6 * swing}`,
  );
  const moving = svg("path", { id: "moving", fill: "none", ...stroke("#0072b2", 2) });
  picture.append(
    svg("path", { d: path(shape.points, ([x, z]) => `${z},${x}`), fill: "none", ...stroke("#bbbbbb", 1) }),
    moving,
  );
  const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const step = (time) => {
    const phase = time / 260;
    // The real part of the complex motion times exp(i phase), with z across the picture and x down it.
    function moved(point, segment, end) {
      const real = shape.real[segment][end];
      const imaginary = shape.imaginary[segment][end];
      return [1, 0].map(
        (axis) => point[axis] + swing * (real[axis] * Math.cos(phase) - imaginary[axis] * Math.sin(phase)),
      );
    }
    moving.setAttribute("d", path(shape.points, moved));
    if (!isStill) animation = requestAnimationFrame(step);
  };
  step(0);
}
