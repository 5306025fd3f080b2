// Numbers as people type and read them: fractions of an inch, feet, and a decimal comma.

export const MM_PER_INCH = 25.4;
export const KG_M2_PER_LB_FT2 = 4.882428;

// The number in "2.5", "2,5", "5/8", "3-5/8" or "3 5/8 in"; or undefined. "1,200" could be either of two, so it is none.
export function parsed(typed) {
  const text = typed.trim().replace(/\s*("|″|in)$/i, "");
  const fraction = /^(?:(\d+)[-\s]+)?(\d+)\s*\/\s*(\d+)$/.exec(text);
  if (fraction) {
    const [, whole = 0, above, below] = fraction;
    return Number(below) ? Number(whole) + above / below : undefined;
  }
  if (/^[1-9]\d{0,2},\d{3}$/.test(text)) return undefined;
  const decimal = text.replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(decimal) ? Number(decimal) : undefined;
}

// Whether the text names inches by its own mark, whatever the field's unit.
export const saysInches = (typed) => /("|″|in)$/i.test(typed.trim());

const divisor = (a, b) => (b ? divisor(b, a % b) : a);

// As a fraction, if that is what the size was rounded from. The report's rule is the same: see views/units.py.
export function inches(mm) {
  const isWhole = Math.abs(mm - Math.round(mm)) < 1e-6;
  for (const [parts, rounding] of [
    [32, 0.06],
    [8, isWhole ? 0.5 : 0.003 * mm],
  ]) {
    const count = Math.round((parts * mm) / MM_PER_INCH);
    const common = divisor(count, parts);
    const isUsual = parts / common <= 8 || mm < MM_PER_INCH;
    if (count > 0 && isUsual && Math.abs((count / parts) * MM_PER_INCH - mm) <= rounding) {
      const whole = Math.floor(count / parts);
      const rest = count % parts;
      return [whole, rest && `${rest / common}/${parts / common}`].filter(Boolean).join("-");
    }
  }
  return String(Number((mm / MM_PER_INCH).toPrecision(3)));
}

export const length = (mm, isUs) => (isUs ? `${inches(mm)} in` : `${Number(mm.toFixed(1))} mm`);

export const surfaceMass = (kgM2, isUs) =>
  isUs ? `${(kgM2 / KG_M2_PER_LB_FT2).toFixed(1)} lb/ft²` : `${kgM2.toFixed(1)} kg/m²`;

// A message of the server's, with its lengths in US units.
export function inUsUnits(message) {
  const number = String.raw`\d+(?:\.\d+)?`;
  const feet = (metres) => String(Number((metres / 0.3048).toPrecision(3)));
  const converted = (value, unit) => (unit === "mm" ? inches(Number(value)) : feet(value));
  const named = (unit) => (unit === "mm" ? "in" : "ft");
  const range = new RegExp(
    `(?:(-?${number})( (?:must be|is negative; it must be) (?:0 or )?))?between (${number}) and (${number}) (mm|m)\\b(?![²³])( \\(was it typed.*\\))?`,
    "g",
  );
  return message
    .replace(range, (_, value, words, low, high, unit) => {
      const given = value ? converted(value, unit) + words : "";
      return `${given}between ${converted(low, unit)} and ${converted(high, unit)} ${named(unit)}`;
    })
    .replace(
      new RegExp(`(?<![\\w./-])(${number}) (mm|m)\\b(?![²³/])`, "g"),
      (_, value, unit) => `${converted(value, unit)} ${named(unit)}`,
    )
    .replace(new RegExp(`(${number}) kg/m\\b(?![²³])`, "g"), (_, value) => `${(value * 0.672).toFixed(2)} lb/ft`);
}
