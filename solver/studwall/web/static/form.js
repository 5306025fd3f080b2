// The wall's form: which keys it shows, and what its choices do. Keys that it does not show are left as they are.
import { byId, html } from "./dom.js";
import { at } from "./fields.js";

const named = (names) => Object.keys(names).map((name) => [name, name]);
const group = (title, key, ...rows) => html("fieldset", { "data-key": key }, html("legend", {}, title), rows);
const more = (key, title, ...rows) => html("details", { id: `more-${key}` }, html("summary", {}, title), rows);
const USUAL_LEAF = { boards: [{ material: "plasterboard-12.5" }] };

function board(fields, library, key, number) {
  const thickness = at(fields.wall.resolved, `${key}.thickness_mm`) ?? 12.5;
  const { material, count, ...values } = at(fields.wall.resolved, key) ?? {};
  const picked = (name) => {
    if (name === null) return [{ [key]: { count, ...values } }];
    const sized = "thickness_mm" in library.boards[name] ? {} : { [`${key}.thickness_mm`]: thickness };
    return [{ [`${key}.material`]: name, ...sized }];
  };
  const name = at(fields.wall.table, `${key}.material`)?.toLowerCase?.() ?? null;
  return [
    fields.choice(`${key}.material`, number ? `Board ${number + 1}` : "Board", [[null, "typed in"], ...named(library.boards)], name, picked),
    fields.number(`${key}.count`, "Layers"),
    more(key, "Its properties",
      fields.number(`${key}.thickness_mm`, "Thickness"),
      fields.isUs ? fields.number(`${key}.surface_mass_lb_ft2`, "Mass (lb/ft²)", ((values.density * thickness) / 4882.428).toFixed(2))
        : fields.number(`${key}.density`, "Density"),
      fields.number(`${key}.youngs_modulus_gpa`, "Modulus"),
      fields.number(`${key}.loss_factor`, "Loss factor")),
  ];
}

function leaf(fields, library, index) {
  const key = `leaf${index + 1}`;
  const boards = [at(fields.wall.table, `${key}.boards`) ?? []].flat();
  const bond = at(fields.wall.table, `${key}.bond`) ?? "none";
  const layers = boards.reduce((sum, own) => sum + (Number(own.count) || 1), 0);
  const bonds = [["none", "none"], ["rigid", "rigid"], ...named(library.bonds), ...(bond instanceof Object ? [[bond, "typed in"]] : [])];
  return group(`Leaf ${index + 1}`, key,
    boards.map((_, number) => board(fields, library, `${key}.boards.${number}`, number)),
    (layers > 1 || bond !== "none") && fields.choice(`${key}.bond`, "Between boards", bonds, bond),
    fields.button(`add-${key}`, "Add a board", { [`${key}.boards`]: [...boards, USUAL_LEAF.boards[0]] }),
    boards.length > 1 && fields.button(`remove-${key}`, "Remove the last", { [`${key}.boards`]: boards.slice(0, -1) }));
}

function cavity(fields, library, key) {
  const table = fields.wall.table[key];
  const fill = table.material?.toLowerCase?.() ?? (table.flow_resistivity === undefined ? "empty" : "typed");
  const depth = Object.fromEntries(Object.entries(table).filter(([name]) => name.startsWith("depth_")));
  const picked = (name) => {
    if (name === "empty") return [{ [key]: depth }];
    const resistivity = at(fields.wall.resolved, `${key}.flow_resistivity`) ?? 5000;
    if (name === "typed") return [{ [`${key}.material`]: null, [`${key}.reverberation_time_s`]: null, [`${key}.flow_resistivity`]: resistivity }];
    return [{ [`${key}.material`]: name }];
  };
  return group(key === "cavity" ? "Cavity" : "Cavity 2", key,
    fields.number(`${key}.depth_mm`, "Depth"),
    fields.choice(`${key}.material`, "Fill", [["empty", "empty"], ["typed", "typed in"], ...named(library.wools)], fill, picked),
    fill !== "empty" && [fields.number(`${key}.flow_resistivity`, "Resistivity"), fields.number(`${key}.fill_mm`, "Fill's thickness", "all")]);
}

function stud(fields, library, frame, uploadStud) {
  const key = `${frame}.stud`;
  const [given, resolved] = [at(fields.wall.table, key), at(fields.wall.resolved, key) ?? {}];
  const shape = given?.shape ?? resolved.shape;
  const depth_mm = resolved.depth_mm ?? 75;
  const steel = (own) => ({ shape: own, depth_mm, flange_mm: resolved.flange_mm ?? 50, lip_mm: own === "U" ? 0 : resolved.lip_mm || 6, thickness_mm: 0.6 });
  const picked = (name) => [{ [key]: name in library.studs ? name : name === "timber" ? { shape: name, depth_mm, width_mm: 38 } : steel(name) }];
  const current = typeof given === "string" ? given.toLowerCase() : shape;
  const options = [...["C", "U", "Z", "sigma", "acoustic", "timber"].map((own) => [own, `${own}, typed in`]), ...named(library.studs)];
  if (!options.some(([value]) => value === current)) options.unshift([current, String(current)]);
  const sizes = { timber: ["depth", "width"], polyline: ["thickness"], mesh: ["thickness"] }[shape] ?? ["depth", "flange", "lip", "thickness"];
  const labels = { depth: "Stud's depth", width: "Width", flange: "Flange", lip: "Lip", thickness: "Sheet" };
  const option = (name, label, values) => fields.row(`${key}.${name}`, label, html("select", {}, values.map((value) => html("option", {}, value))));
  const file = html("input", { type: "file", change: () => uploadStud(frame, file.files) });
  return [
    fields.choice(key, "Stud", options, current, picked),
    sizes.map((size) => fields.number(`${key}.${size}_mm`, labels[size], size === "thickness" && resolved.gauge ? `gauge ${resolved.gauge}` : undefined)),
    more(key, "Upload a profile or a mesh",
      option("units", "Its units", ["", "mm", "in", "m", "cm"]),
      option("axes", "A mesh's axes", ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"]),
      fields.row(`${key}.file`, "File", file)),
    html("p", { class: "hint" }, fields.wall.studs?.[frame] ?? ""),
  ];
}

function furring(fields, key, near) {
  const table = fields.wall.table[key];
  const current = table.channel ? "channel" : table.clips ? "clips" : null;
  const cavityKey = near ? "cavity2.depth_mm" : "cavity.depth_mm";
  const depthOf = (own) => fields.forms(`${key}.${own}.depth_mm`).find((form) => form.default).default;
  const picked = (own) => {
    const changes = { [`${key}.channel`]: null, [`${key}.clips`]: null };
    if (own) changes[`${key}.${own}`] = { leaf: table.fixed_to ?? (fields.wall.table.leaf2 ? near + 2 : 1) };
    // The cavity grows and shrinks with what is put in it.
    const [depth, taken] = [at(fields.wall.resolved, cavityKey), at(fields.wall.resolved, `${key}.${current}.depth_mm`) ?? 0];
    if (depth) changes[cavityKey] = depth - taken + (own ? depthOf(own) : 0);
    return [changes];
  };
  return [
    fields.choice(`${key}.furring`, "Boards hang on", [[null, "the studs"], ["channel", "resilient channels"], ["clips", "isolation clips"]], current, picked),
    current && fields.choice(`${key}.${current}.leaf`, "On leaf"),
    current && fields.number(`${key}.${current}.spacing_mm`, current === "clips" ? "Clip spacing" : "Channel spacing"),
    current === "clips" && [fields.number(`${key}.clips.channel_spacing_mm`, "Channel spacing"), fields.number(`${key}.clips.stiffness`, "Stiffness")],
  ];
}

function frame(fields, library, near, uploadStud) {
  const key = near ? "frame2" : "frame";
  const table = fields.wall.table[key];
  const current = !table ? "none" : table.fixed_to ? Number(table.fixed_to) : table.layout?.toLowerCase?.() ?? "single";
  const picked = (kind) => {
    if (kind === "none") return [{ [key]: null }];
    const isLining = typeof kind === "number";
    const start = table ? [] : [{ [key]: { spacing_mm: 600, stud: "cw50" } }];
    return [...start, { [`${key}.layout`]: isLining ? "single" : kind, [`${key}.fixed_to`]: isLining ? kind : null }];
  };
  const others = fields.wall.table.leaf2 ? [["staggered", "staggered"], ["double", "double"], ...[1, 2].map((own) => [near + own, `on leaf ${near + own} only`])] : [];
  return group(near ? "Frame 2" : "Frame", key,
    fields.choice(`${key}.layout`, "Layout", [["none", "no studs"], ["single", "single"], ...others], current, picked),
    table && [
      fields.number(`${key}.spacing_mm`, "Stud spacing", table.positions_mm && "by position"),
      stud(fields, library, key, uploadStud),
      fields.number(`${key}.screws.spacing_mm`, "Screw spacing"),
      furring(fields, key, near),
    ]);
}

function whole(fields, count) {
  const table = fields.wall.table;
  const picked = (wanted) => {
    const [second, third] = [wanted > 1, wanted > 2];
    const changes = { leaf2: second ? table.leaf2 ?? table.leaf1 : null, cavity: second ? table.cavity ?? { depth_mm: 100 } : null };
    Object.assign(changes, { leaf3: third ? table.leaf3 ?? table.leaf1 : null, cavity2: third ? table.cavity2 ?? { depth_mm: 50 } : null });
    return [third ? changes : { ...changes, frame2: null }];
  };
  return group("Wall", "wall",
    fields.text("name", "Name"),
    fields.choice("leaves", "Leaves", [[1, "one"], [2, "two"], [3, "three"]], count, picked),
    fields.number("width_m", "Width"),
    fields.number("height_m", "Height"),
    more("model", "Model", fields.choice("model", "Model"), fields.tick("refined.perimeter", "Path round the perimeter")));
}

// Puts the message beside the field that it names, or else beside the nearest that holds that key.
export function showError(error) {
  let steps = (error.key ?? "").replace(/_(in|ft)$/, "_mm").split(".");
  const find = (key) => byId("wall").querySelector(`[data-key="${CSS.escape(key)}"]`) ?? byId("wall").querySelector(`[data-key="${CSS.escape(key.replace(/_mm$/, "_m"))}"]`);
  while (steps.length && !find(steps.join("."))) steps = steps.slice(0, -1);
  const place = find(steps.join(".") || "wall");
  if (place.matches(".field")) {
    place.querySelector(".error").textContent = error.message;
    place.querySelector("input, select").setAttribute("aria-invalid", "true");
    place.closest("details")?.setAttribute("open", "");
  } else {
    place.append(html("p", { class: "error" }, error.message));
  }
}

// Redraws the form, and leaves the keyboard and any half-typed text where they were.
export function drawForm(fields, library, uploadStud) {
  const [form, table, focused] = [byId("wall"), fields.wall.table, document.activeElement];
  const opened = [...form.querySelectorAll("details[open]")].map((own) => own.id);
  const isTyping = focused.matches("#wall input:not([type])");
  const typed = isTyping && focused.value !== focused.defaultValue && focused.dataset.sent !== focused.value ? focused.value : null;
  const count = 1 + Boolean(table.leaf2) + Boolean(table.leaf3);
  const parts = [whole(fields, count)];
  for (let index = 0; index < count; index++) {
    const cavityKey = ["cavity", "cavity2"][index];
    parts.push(leaf(fields, library, index));
    if (table[cavityKey]) parts.push(cavity(fields, library, cavityKey));
    if (index === 0 || index < count - 1) parts.push(frame(fields, library, index, uploadStud));
  }
  const scroll = form.scrollTop;
  // Removing a field that is being typed in would send its unfinished text as a change.
  form.addEventListener("change", stop, true);
  form.replaceChildren(...parts);
  form.removeEventListener("change", stop, true);
  for (const id of opened) byId(id)?.setAttribute("open", "");
  if (fields.wall.error) showError(fields.wall.error);
  const again = focused.id && !focused.isConnected && byId(focused.id);
  if (again) again.focus({ preventScroll: true });
  if (again && isTyping) {
    if (typed !== null) keepTyping(again, typed);
    again.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  }
  form.scrollTop = scroll;
}

function stop(event) {
  event.stopPropagation();
}

// Text that a script has put in a field raises no change of its own.
function keepTyping(input, typed) {
  input.value = typed;
  const send = () => input.isConnected && input.dataset.sent !== input.value && input.dispatchEvent(new Event("change", { bubbles: true }));
  input.addEventListener("blur", () => setTimeout(send));
  input.addEventListener("keydown", (event) => event.key === "Enter" && setTimeout(send));
}
