// The wall's form: which keys it shows, and what its choices do. Keys that it does not show are left as they are.
import { byId, html } from "./dom.js";
import { at } from "./fields.js";

const named = (names) => Object.keys(names).map((name) => [name, name]);
const group = (title, key, ...rows) => html("fieldset", { "data-key": key }, html("legend", {}, title), rows);
const more = (key, title, ...rows) => html("details", { id: `more-${key}` }, html("summary", {}, title), rows);
const USUAL_BOARD = { material: "plasterboard-12.5" };
const SHAPES = ["C", "U", "Z", "sigma", "acoustic", "timber"];
const SIZES = { timber: ["depth", "width"], polyline: ["thickness"], mesh: ["thickness"] };
const STEEL_SIZES = ["depth", "flange", "lip", "thickness"];
const SIZE_LABELS = { depth: "Stud's depth", width: "Width", flange: "Flange", lip: "Lip", thickness: "Sheet" };
const KG_M2_PER_LB_FT2 = 4.882428;

function board(fields, library, key, number) {
  const thickness = at(fields.wall.resolved, `${key}.thickness_mm`) ?? 12.5;
  const { material: _material, count, ...values } = at(fields.wall.resolved, key) ?? {};
  const picked = (name) => {
    if (name === null) return [{ [key]: { count, ...values } }];
    const sized = "thickness_mm" in library.boards[name] ? {} : { [`${key}.thickness_mm`]: thickness };
    return [{ [`${key}.material`]: name, ...sized }];
  };
  const name = at(fields.wall.table, `${key}.material`)?.toLowerCase?.() ?? null;
  const label = number ? `Board ${number + 1}` : "Board";
  const poundsPerSquareFoot = (values.density * thickness) / 1000 / KG_M2_PER_LB_FT2;
  const mass = fields.isUs
    ? fields.number(`${key}.surface_mass_lb_ft2`, "Mass (lb/ft²)", poundsPerSquareFoot.toFixed(2))
    : fields.number(`${key}.density`, "Density");
  return [
    fields.choice(`${key}.material`, label, [[null, "typed in"], ...named(library.boards)], name, picked),
    fields.number(`${key}.count`, "Layers"),
    more(
      key,
      "Its properties",
      fields.number(`${key}.thickness_mm`, "Thickness"),
      mass,
      fields.number(`${key}.youngs_modulus_gpa`, "Modulus"),
      fields.number(`${key}.loss_factor`, "Loss factor"),
    ),
  ];
}

function leaf(fields, library, index) {
  const key = `leaf${index + 1}`;
  const boards = [at(fields.wall.table, `${key}.boards`) ?? []].flat();
  const bond = at(fields.wall.table, `${key}.bond`) ?? "none";
  const layers = boards.reduce((sum, entry) => sum + (Number(entry.count) || 1), 0);
  const bonds = [["none", "none"], ["rigid", "rigid"], ...named(library.bonds)];
  if (bond instanceof Object) bonds.push([bond, "typed in"]);
  return group(
    `Leaf ${index + 1}`,
    key,
    boards.map((_, number) => board(fields, library, `${key}.boards.${number}`, number)),
    (layers > 1 || bond !== "none") && fields.choice(`${key}.bond`, "Between boards", bonds, bond),
    fields.button(`add-${key}`, "Add a board", { [`${key}.boards`]: [...boards, USUAL_BOARD] }),
    boards.length > 1 && fields.button(`remove-${key}`, "Remove the last", { [`${key}.boards`]: boards.slice(0, -1) }),
  );
}

function cavity(fields, library, key) {
  const table = fields.wall.table[key];
  const fill = table.material?.toLowerCase?.() ?? (table.flow_resistivity === undefined ? "empty" : "typed");
  const depth = Object.fromEntries(Object.entries(table).filter(([name]) => name.startsWith("depth_")));
  const picked = (name) => {
    if (name === "empty") return [{ [key]: depth }];
    const resistivity = at(fields.wall.resolved, `${key}.flow_resistivity`) ?? 5000;
    if (name === "typed")
      return [
        { [`${key}.material`]: null, [`${key}.reverberation_time_s`]: null, [`${key}.flow_resistivity`]: resistivity },
      ];
    return [{ [`${key}.material`]: name }];
  };
  return group(
    key === "cavity" ? "Cavity" : "Cavity 2",
    key,
    fields.number(`${key}.depth_mm`, "Depth"),
    fields.choice(
      `${key}.material`,
      "Fill",
      [["empty", "empty"], ["typed", "typed in"], ...named(library.wools)],
      fill,
      picked,
    ),
    fill !== "empty" && [
      fields.number(`${key}.flow_resistivity`, "Resistivity"),
      fields.number(`${key}.fill_mm`, "Fill's thickness", "all"),
    ],
  );
}

// The keys of a stud of this shape, with what it can keep of the one before.
function studOfShape(shape, before) {
  const depth_mm = before.depth_mm ?? 75;
  if (shape === "timber") return { shape, depth_mm, width_mm: 38 };
  const lip_mm = shape === "U" ? 0 : before.lip_mm || 6;
  return { shape, depth_mm, flange_mm: before.flange_mm ?? 50, lip_mm, thickness_mm: 0.6 };
}

function studUpload(fields, frameKey, uploadStud) {
  const key = `${frameKey}.stud`;
  function menu(name, label, values) {
    const options = values.map((value) => html("option", {}, value));
    return fields.row(`${key}.${name}`, label, html("select", {}, options));
  }
  const file = html("input", { type: "file", change: () => uploadStud(frameKey, file.files) });
  return more(
    key,
    "Upload a profile or a mesh",
    menu("units", "Its units", ["", "mm", "in", "m", "cm"]),
    menu("axes", "A mesh's axes", ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"]),
    fields.row(`${key}.file`, "File", file),
  );
}

function stud(fields, library, frameKey, uploadStud) {
  const key = `${frameKey}.stud`;
  const given = at(fields.wall.table, key);
  const resolved = at(fields.wall.resolved, key) ?? {};
  const shape = given?.shape ?? resolved.shape;

  const current = typeof given === "string" ? given.toLowerCase() : shape;
  const options = [...SHAPES.map((name) => [name, `${name}, typed in`]), ...named(library.studs)];
  if (!options.some(([value]) => value === current)) options.unshift([current, String(current)]);
  const picked = (name) => [{ [key]: name in library.studs ? name : studOfShape(name, resolved) }];

  function sizeField(size) {
    const usual = size === "thickness" && resolved.gauge ? `gauge ${resolved.gauge}` : undefined;
    return fields.number(`${key}.${size}_mm`, SIZE_LABELS[size], usual);
  }
  return [
    fields.choice(key, "Stud", options, current, picked),
    (SIZES[shape] ?? STEEL_SIZES).map(sizeField),
    studUpload(fields, frameKey, uploadStud),
    html("p", { class: "hint" }, fields.wall.studs?.[frameKey] ?? ""),
  ];
}

function furring(fields, key, near) {
  const table = fields.wall.table[key];
  const current = ["channel", "clips"].find((kind) => table[kind]) ?? null;
  const cavityKey = near ? "cavity2.depth_mm" : "cavity.depth_mm";
  const depthOf = (kind) => fields.forms(`${key}.${kind}.depth_mm`).find((form) => form.default).default;
  const picked = (kind) => {
    const changes = { [`${key}.channel`]: null, [`${key}.clips`]: null };
    if (kind) changes[`${key}.${kind}`] = { leaf: table.fixed_to ?? (fields.wall.table.leaf2 ? near + 2 : 1) };
    // The cavity grows and shrinks with what is put in it.
    const depth = at(fields.wall.resolved, cavityKey);
    const taken = at(fields.wall.resolved, `${key}.${current}.depth_mm`) ?? 0;
    if (depth) changes[cavityKey] = depth - taken + (kind ? depthOf(kind) : 0);
    return [changes];
  };
  return [
    fields.choice(
      `${key}.furring`,
      "Boards hang on",
      [
        [null, "the studs"],
        ["channel", "resilient channels"],
        ["clips", "isolation clips"],
      ],
      current,
      picked,
    ),
    current && fields.choice(`${key}.${current}.leaf`, "On leaf"),
    current && fields.number(`${key}.${current}.spacing_mm`, current === "clips" ? "Clip spacing" : "Channel spacing"),
    current === "clips" && [
      fields.number(`${key}.clips.channel_spacing_mm`, "Channel spacing"),
      fields.number(`${key}.clips.stiffness`, "Stiffness"),
    ],
  ];
}

// "none", a layout, or the number of the one leaf that a lining carries.
function layoutOf(table) {
  if (!table) return "none";
  if (table.fixed_to) return Number(table.fixed_to);
  return table.layout?.toLowerCase?.() ?? "single";
}

function frame(fields, library, near, uploadStud) {
  const key = near ? "frame2" : "frame";
  const table = fields.wall.table[key];
  const current = layoutOf(table);
  const picked = (kind) => {
    if (kind === "none") return [{ [key]: null }];
    const isLining = typeof kind === "number";
    const start = table ? [] : [{ [key]: { spacing_mm: 600, stud: "cw50" } }];
    return [...start, { [`${key}.layout`]: isLining ? "single" : kind, [`${key}.fixed_to`]: isLining ? kind : null }];
  };
  const layouts = [
    ["none", "no studs"],
    ["single", "single"],
  ];
  if (fields.wall.table.leaf2) {
    layouts.push(["staggered", "staggered"], ["double", "double"]);
    for (const number of [near + 1, near + 2]) layouts.push([number, `on leaf ${number} only`]);
  }
  return group(
    near ? "Frame 2" : "Frame",
    key,
    fields.choice(`${key}.layout`, "Layout", layouts, current, picked),
    table && [
      fields.number(`${key}.spacing_mm`, "Stud spacing", table.positions_mm && "by position"),
      stud(fields, library, key, uploadStud),
      fields.number(`${key}.screws.spacing_mm`, "Screw spacing"),
      furring(fields, key, near),
    ],
  );
}

function whole(fields, count) {
  const table = fields.wall.table;
  const picked = (wanted) => {
    const changes = { leaf2: null, cavity: null, leaf3: null, cavity2: null };
    if (wanted >= 2) {
      changes.leaf2 = table.leaf2 ?? table.leaf1;
      changes.cavity = table.cavity ?? { depth_mm: 100 };
    }
    if (wanted === 3) {
      changes.leaf3 = table.leaf3 ?? table.leaf1;
      changes.cavity2 = table.cavity2 ?? { depth_mm: 50 };
    } else {
      changes.frame2 = null;
    }
    return [changes];
  };
  return group(
    "Wall",
    "wall",
    fields.text("name", "Name"),
    fields.choice(
      "leaves",
      "Leaves",
      [
        [1, "one"],
        [2, "two"],
        [3, "three"],
      ],
      count,
      picked,
    ),
    fields.number("width_m", "Width"),
    fields.number("height_m", "Height"),
    more(
      "model",
      "Model",
      fields.choice("model", "Model"),
      fields.tick("refined.perimeter", "Path round the perimeter"),
    ),
  );
}

// Puts the message beside the field that it names, or else beside the nearest that holds that key.
export function showError(error) {
  let steps = (error.key ?? "").replace(/_(in|ft)$/, "_mm").split(".");
  const withKey = (key) => byId("wall").querySelector(`[data-key="${CSS.escape(key)}"]`);
  const find = (key) => withKey(key) ?? withKey(key.replace(/_mm$/, "_m"));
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
  const form = byId("wall");
  const table = fields.wall.table;
  const focused = document.activeElement;
  const opened = [...form.querySelectorAll("details[open]")].map((details) => details.id);
  const isTyping = focused.matches("#wall input:not([type])");
  const isUnsent = isTyping && focused.value !== focused.defaultValue && focused.dataset.sent !== focused.value;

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
    if (isUnsent) keepTyping(again, focused.value);
    again.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  }
  form.scrollTop = scroll;
}

function stop(event) {
  event.stopPropagation();
}

// Text that a script has put in a field raises no change of its kind.
function keepTyping(input, typed) {
  input.value = typed;
  function send() {
    if (input.isConnected && input.dataset.sent !== input.value) {
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }
  }
  input.addEventListener("blur", () => setTimeout(send));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter") setTimeout(send);
  });
}
