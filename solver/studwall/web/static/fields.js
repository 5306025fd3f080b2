// One labelled field for a key of the wall file. Its limits, default and choices come from the schema.
import { html } from "./dom.js";
import { MM_PER_INCH, inches, parsed, saysInches } from "./units.js";

const US_UNITS = { mm: ["in", MM_PER_INCH], m: ["ft", 0.3048] };
const REGIONS = ["Your own", "North America", "Britain", "Continental Europe", "Everywhere"];
const inUnit = (key, unit) => key.replace(/_mm?$/, `_${unit}`);

export const group = (title, key, ...rows) => html("fieldset", { "data-key": key }, html("legend", {}, title), rows);
export const more = (key, title, ...rows) => html("details", { id: `more-${key}` }, html("summary", {}, title), rows);
export const numbered = (table, near) => (near ? `${table}${near + 1}` : table);

// The value of a dotted key, or undefined.
export const at = (table, key) => key.split(".").reduce((node, step) => node?.[step], table);

export class Fields {
  // `wall` has the table as the user wrote it, and the same with every default filled in. `known` has the schema, the
  // products and the gauges. `actions` are change, uploadStud and uploadPart.
  constructor(known, wall, isUs, actions) {
    this.schema = known.schema;
    this.gauges = known.gauges;
    this.products = wall.products ?? known.products;
    this.wall = wall;
    this.isUs = isUs;
    this.isFloor = String(wall.table.element).toLowerCase() === "floor";
    this.actions = actions;
    this.change = actions.change;
  }

  // The product that a typed name stands for, if the page can tell.
  product(shelf, typed) {
    const name = typeof typed === "string" ? typed.trim().toLowerCase() : typed;
    return this.products[shelf].find((product) => product.name === name);
  }

  // Options for `choice`, by their readable names and in their regions.
  shelf(kind) {
    return REGIONS.flatMap((region) =>
      this.products[kind]
        .filter((product) => product.region === region)
        .map(({ name, title }) => [name, title, region]),
    );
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

  // A length is typed and stored in the unit that is shown. An empty field has `usual` as its grey text, and with
  // `isOptional` the value that follows from the rest is only shown that way.
  number(key, name, { usual, isOptional, value: given } = {}) {
    const forms = this.forms(key);
    const limits = forms.find((form) => "maximum" in form) ?? {};
    const [usUnit, factor] = (this.isUs && US_UNITS[limits.unit]) || [null, 1];

    function shown(value) {
      if (typeof value !== "number") return value;
      return usUnit === "in" ? inches(value) : Number((value / factor).toPrecision(usUnit ? 4 : 7));
    }

    const typedIn = (unit) => at(this.wall.table, inUnit(key, unit));
    const typed = [at(this.wall.table, key), typedIn("in"), typedIn("ft")].find(
      (value) => value !== undefined && value !== null,
    );
    const solved = at(this.wall.resolved, key);
    let value = given ?? (typeof typed === "string" ? typed : shown(solved ?? typed));
    if (Array.isArray(value)) value = new Set(value).size === 1 ? shown(value[0]) : "";
    const follows = isOptional && typed === undefined;

    const send = () => {
      const text = input.value.trim();
      const isInInches = saysInches(text) && limits.unit in US_UNITS;
      const number = saysInches(text) && !isInInches ? undefined : parsed(text);
      const unit = isInInches ? "in" : usUnit;
      // Text that is no number is sent as it is, for the server to say what is wrong.
      this.change(text === "" ? { [key]: null } : { [unit ? inUnit(key, unit) : key]: number ?? text });
    };
    const input = html("input", {
      value: follows ? null : value,
      placeholder:
        follows && value ? `${value}, ${usual}` : (usual ?? shown(forms.find((form) => form.default)?.default)),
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

  // `options` are [value, label], and perhaps a group's name. `changes` says what picking one does.
  choice(key, name, options, current, changes = (picked) => [{ [key]: picked }]) {
    options ??= this.forms(key)
      .flatMap((form) => form.enum ?? [])
      .map((value) => [value, String(value)]);
    current = current === undefined ? this.value(key) : current;
    // What the file says is always among the options, even if it is spelt otherwise.
    if (!options.some(([value]) => value === current)) options = [[current, String(current)], ...options];
    const item = ([value, label]) => html("option", { selected: value === current ? "" : null }, label);
    const labels = [...new Set(options.map(([, , label]) => label))];
    const under = (label) => options.filter((option) => option[2] === label);
    const items = labels.map((label) =>
      label ? html("optgroup", { label }, under(label).map(item)) : under(label).map(item),
    );
    const inOrder = labels.flatMap(under);
    const select = html("select", { change: () => this.change(...changes(inOrder[select.selectedIndex][0])) }, items);
    return this.row(key, name, select);
  }

  file(key, name, chosen) {
    const input = html("input", {
      type: "file",
      multiple: "",
      change: () => input.files.length && chosen(input.files),
    });
    return this.row(key, name, input);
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
