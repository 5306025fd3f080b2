// The server's messages name the wall file's keys. On the page they name the fields instead.
import { byId, html } from "./dom.js";
import { inUsUnits } from "./units.js";

const KEY = /\b[a-z][a-z\d]*(?:_[a-z\d]+)*(?:\[\d+\]|\.[a-z\d][a-z\d_]*)+|\b[a-z]+(?:_[a-z\d]+)+\b/g;

const withKey = (key) => byId("wall").querySelector(`[data-key="${CSS.escape(key)}"]`);

// The field of this key, or else the nearest that holds it.
export function placeOf(key) {
  let steps = key
    .replace(/\[(\d+)\]/g, ".$1")
    .replace(/_(in|ft)$/, "_mm")
    .split(".");
  const find = (name) => withKey(name) ?? withKey(name.replace(/_mm$/, "_m"));
  while (steps.length && !find(steps.join("."))) steps = steps.slice(0, -1);
  return steps.length ? find(steps.join(".")) : null;
}

const withoutUnit = (label) => label.textContent.replace(/ \([^()]*\)$/, "");

// Such as "Cavity, Depth". A key with no field is spelt out.
function nameOf(key) {
  const place = placeOf(key);
  const group = place?.closest("fieldset")?.querySelector("legend").textContent;
  if (place?.matches(".field")) return `${group}, ${withoutUnit(place.querySelector("label"))}`;
  const last = key
    .split(".")
    .at(-1)
    .replace(/_(mm|m|hz|db|file)$/, "")
    .replaceAll("_", " ");
  return place && place.dataset.key === key.replace(/\[(\d+)\]/g, ".$1")
    ? group
    : [group, last].filter(Boolean).join(", ");
}

export function inWords(message, isUs) {
  const named = message
    .replace(/^(cavity|frame|fixings|covering|openings|leaks|leaf)\d?(?=:)/, (key) => nameOf(key))
    .replace(KEY, (key) => (/\.(toml|csv|tsv|txt|xlsx?|ods|dxf|mat|inp|msh|bdf|vtu)$/.test(key) ? key : nameOf(key)));
  return isUs ? inUsUnits(named) : named;
}

// Puts the message beside the field that it names. There it needs no name.
export function showError(error, isUs) {
  const place = placeOf(error.key ?? "") ?? withKey("wall");
  if (place.matches(".field")) {
    place.querySelector(".error").textContent = inWords(error.message.replace(/^[\w.[\]]+: /, ""), isUs);
    place.querySelector("input, select").setAttribute("aria-invalid", "true");
    place.closest("details")?.setAttribute("open", "");
  } else {
    place.append(html("p", { class: "error" }, inWords(error.message, isUs)));
  }
}
