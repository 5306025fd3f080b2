// What to try: the usual single changes, ranked towards a target. One click applies one.
import { byId, html } from "./dom.js";
import { table } from "./results.js";

const SIGNED = new Intl.NumberFormat("en", {
  signDisplay: "exceptZero",
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
});

export function drawSuggestions(found, apply) {
  if (!found) return byId("suggestions").replaceChildren();
  const cells = found.changes.map((change) => [
    html("button", { click: () => apply(change.keys) }, change.title + (change.is_checked ? "" : " *")),
    html(change.meets_target ? "strong" : "span", {}, `${change.rating}${change.meets_target ? " ✓" : ""}`),
    SIGNED.format(change.gain_db),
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
