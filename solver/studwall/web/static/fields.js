// One labelled field for a key of the wall file. Its limits, default and choices come from the schema.
import { html } from "./dom.js";

const US_UNITS = { mm: ["in", 25.4], m: ["ft", 0.3048] };
const inUnit = (key, unit) => key.replace(/_mm?$/, `_${unit}`);

// The value of a dotted key, or undefined.
export const at = (table, key) => key.split(".").reduce((node, step) => node?.[step], table);

export class Fields {
  // `wall` has the table as the user wrote it, and the same with every default filled in.
  constructor(schema, wall, isUs, change) {
    this.schema = schema;
    this.wall = wall;
    this.isUs = isUs;
    this.change = change;
  }

  // Every form that the schema allows at a key.
  forms(key) {
    const opened = (node) => {
      if (node.$ref) return opened(this.schema.$defs[node.$ref.split("/").pop()]);
      return [node, ...(node.anyOf ?? node.oneOf ?? []).flatMap(opened)];
    };
    let nodes = [this.schema];
    for (const step of key.split(".")) {
      const isIndex = /^\d+$/.test(step);
      const inner = nodes.flatMap((node) => (isIndex ? node.items : node.properties?.[step]) ?? []);
      nodes = inner.flatMap(opened);
    }
    return nodes;
  }

  value(key) {
    return at(this.wall.table, key) ?? at(this.wall.resolved, key);
  }

  row(key, label, control) {
    control.id = `field-${key}`;
    control.setAttribute("aria-describedby", `error-${key}`);
    const error = html("span", { class: "error", id: `error-${key}` });
    return html("div", { class: "field", "data-key": key }, html("label", { for: control.id }, label), control, error);
  }

  // A length is typed and stored in the unit that is shown. `usual` is the grey text of an empty field.
  number(key, name, usual) {
    const forms = this.forms(key);
    const limits = forms.find((form) => "maximum" in form) ?? {};
    const [usUnit, factor] = (this.isUs && US_UNITS[limits.unit]) || [null, 1];
    const typedKey = usUnit ? inUnit(key, usUnit) : key;

    function shown(value) {
      if (typeof value !== "number") return value;
      return Number((value / factor).toPrecision(usUnit ? 4 : 7));
    }

    let value = at(this.wall.table, typedKey) ?? shown(this.value(key));
    if (Array.isArray(value)) {
      const areAllEqual = new Set(value).size === 1;
      value = areAllEqual ? shown(value[0]) : "";
    }

    const send = () => {
      const typed = input.value.trim();
      if (typed === "") {
        const spellings = new Set([key, inUnit(key, "in"), inUnit(key, "ft")]);
        this.change(...[...spellings].map((spelling) => ({ [spelling]: null })));
      } else {
        // Text that is no number is sent as it is, for the server to say what is wrong.
        this.change({ [typedKey]: Number.isFinite(Number(typed)) ? Number(typed) : typed });
      }
    };
    const input = html("input", {
      inputmode: "decimal",
      value,
      placeholder: usual ?? shown(forms.find((form) => form.default)?.default),
      title: "maximum" in limits ? `${shown(limits.minimum)} to ${shown(limits.maximum)}` : null,
      change: send,
    });
    const unit = usUnit ?? limits.unit;
    return this.row(key, unit ? `${name} (${unit})` : name, input);
  }

  text(key, name, value = this.value(key), changes = (typed) => ({ [key]: typed })) {
    const input = html("input", { value, change: () => this.change(changes(input.value)) });
    return this.row(key, name, input);
  }

  // `options` are [value, label] pairs, and `changes` says what picking one does.
  choice(key, name, options, current, changes = (picked) => [{ [key]: picked }]) {
    options ??= this.forms(key)
      .flatMap((form) => form.enum ?? [])
      .map((value) => [value, String(value)]);
    current = current === undefined ? this.value(key) : current;
    const items = options.map(([value, label]) => html("option", { selected: value === current ? "" : null }, label));
    const select = html("select", { change: () => this.change(...changes(options[select.selectedIndex][0])) }, items);
    return this.row(key, name, select);
  }

  tick(key, name) {
    const box = html("input", { type: "checkbox", checked: this.value(key) ? "" : null });
    box.addEventListener("change", () => this.change({ [key]: box.checked }));
    return this.row(key, name, box);
  }

  button(id, label, changes) {
    return html("button", { type: "button", id, click: () => this.change(changes) }, label);
  }
}
