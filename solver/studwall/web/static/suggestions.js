// What to try: the usual single changes, ranked towards a target. One click applies one.
import { byId, html } from "./dom.js";
import { table } from "./results.js";

export function drawSuggestions(found, apply) {
  if (!found) return byId("suggestions").replaceChildren();
  const cells = found.changes.map((change) => [
    html("button", { click: () => apply(change.keys) }, change.title + (change.is_checked ? "" : " *")),
    html(change.meets_target ? "strong" : "span", {}, `${change.rating}${change.meets_target ? " ✓" : ""}`),
    `${change.gain_db > 0 ? "+" : ""}${change.gain_db.toFixed(1)}`,
    ...change.added,
  ]);
  const header = ["Click to apply", found.target.split(" ")[0], "Gain", "Thicker", "Heavier"];
  const isMarked = found.changes.some((change) => !change.is_checked);
  byId("suggestions").replaceChildren(
    html("p", {}, found.summary),
    table({ header, cells }),
    html("p", { class: "hint" }, isMarked && found.unchecked),
  );
}
