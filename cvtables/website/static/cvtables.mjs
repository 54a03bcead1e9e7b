// Critical values from the tables of cvtables, in a browser or in Node. MIT licence.
//
//   import { critical } from "./cvtables.mjs";
//   const { value } = await critical("tukey", { alpha: 0.05, k: 4, df: 36 });
//
// The data are in the folder data/ beside this file. Nothing is computed but the interpolation
// between degrees of freedom. What the tables lack is refused.

/** A lookup that the tables cannot answer. `parameter` names the argument to blame. */
export class Refusal extends Error {
  constructor(message, parameter) {
    super(message);
    Object.assign(this, { name: "Refusal", parameter });
  }
}

const files = new Map();

/** One of the data files. Each is read once, unless that fails. */
function load(path) {
  if (!files.has(path)) {
    const reading = read(new URL(`data/${path}.json`, import.meta.url));
    reading.catch(() => files.delete(path));
    files.set(path, reading);
  }
  return files.get(path);
}

async function read(address) {
  if (address.protocol === "file:") {
    const { readFile } = await import("node:fs/promises");
    return JSON.parse(await readFile(address, "utf8"));
  }
  const response = await fetch(address);
  if (!response.ok) throw new Error(`cannot read ${address}: status ${response.status}`);
  return response.json();
}

/** The description of a family's table: its parameters, and the values of them that it holds. */
export async function describe(family) {
  const { names, computed } = await load("index");
  if (Object.hasOwn(names, family)) return load(`${names[family]}/index`);
  const lack = computed.includes(family) ? "no stored values of" : "no family";
  const held = Object.keys(names).join(", ");
  throw new Refusal(`these tables have ${lack} ${family}; they hold ${held}`, "family");
}

/**
 * The critical value of a family for a design. The parameters have the names that they have in
 * Python; alpha is 0.05 unless given. The result has `value`, `method`, `source`, `size` and `error`.
 */
export async function critical(family, design = {}) {
  const table = await describe(family);
  const cell = cellOf(table, design);
  const key = table.key.flatMap((name) => cell[name]);
  const file = key.slice(0, table.file_depth).join("_");
  const entries = table.files.includes(file) ? await load(`${table.family}/${file}`) : {};
  if (!Object.hasOwn(entries, key.join())) {
    const names = table.key.filter((name) => name !== "alpha");
    const asked = names.map((name) => `${name} = ${cell[name]}`).join(", ");
    throw new Refusal(`the table of ${table.family} does not hold ${asked}`, names.at(-1));
  }
  return table.rows ? continuous(table, entries, key, cell) : discrete(entries[key.join()], cell);
}

/** The checked arguments, with their defaults, and as the keys of the table write them. */
function cellOf(table, design) {
  const given = Object.fromEntries(Object.entries(design).filter(([, x]) => x != null));
  expandEqualGroups(table, given);
  const names = table.parameters.map(({ name }) => name);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown) {
    const advice = `it takes ${names.join(", ")}`;
    throw new Refusal(`the table of ${table.family} takes no ${unknown}; ${advice}`, unknown);
  }
  const cell = {};
  for (const { name, default: usual, held } of table.parameters) {
    const value = given[name] ?? usual;
    if (value == null) throw new Refusal(`${table.family} needs ${name}`, name);
    if (name === "sizes") cell[name] = inOrder(sizesOf(value), table.control);
    else if (name === "df") cell[name] = number(value);
    else cell[name] = held.find((text) => text === value || number(text) === number(value));
    if (cell[name] === undefined || Number.isNaN(cell[name])) {
      const advice = held ? `; it holds ${ranges(held)}` : "";
      throw new Refusal(`the table of ${table.family} has no ${name} = ${value}${advice}`, name);
    }
  }
  return cell;
}

/** k groups of n may stand for their sizes. Where the table is by k, equal sizes may stand for it. */
function expandEqualGroups(table, given) {
  if (table.key.includes("sizes") && !("sizes" in given) && "k" in given && "n" in given) {
    const k = number(given.k);
    if (!Number.isInteger(k) || k < 2 || k > 1000) {
      throw new Refusal(`the table of ${table.family} has no k = ${given.k}`, "k");
    }
    given.sizes = Array(k).fill(given.n);
    delete given.k;
    delete given.n;
  } else if (table.equal_sizes && "sizes" in given && !("k" in given)) {
    const sizes = sizesOf(given.sizes);
    if (new Set(sizes).size > 1) {
      throw new Refusal(`the table of ${table.family} holds no unequal sizes`, "sizes");
    }
    given.k = sizes.length;
    delete given.sizes;
  }
}

function sizesOf(value) {
  const sizes = (Array.isArray(value) ? value : String(value).split(/\s*,\s*|\s+/)).map(number);
  if (!sizes.every((n) => Number.isInteger(n) && n > 0)) {
    throw new Refusal(`sizes must be whole numbers, such as 5,5,6; got ${value}`, "sizes");
  }
  return sizes;
}

function inOrder(sizes, control) {
  const fixed = control ? 1 : 0;
  return [...sizes.slice(0, fixed), ...sizes.slice(fixed).sort((a, b) => a - b)];
}

/** A number from itself or its text, and otherwise NaN. */
function number(value) {
  if (typeof value === "number") return value;
  if (value === "inf" || value === "∞") return Infinity;
  return typeof value === "string" && value.trim() ? Number(value) : NaN;
}

/** Such as "2 to 30, 35, 40". */
function ranges(texts) {
  const follows = (place) => number(texts[place]) === number(texts[place - 1]) + 1;
  const shown = texts.map((text, place) => (follows(place) && follows(place + 1) ? "~" : text));
  return shown.join(", ").replace(/(, ~)+, /g, " to ");
}

function discrete([method, conservative, nearest = conservative], { rule }) {
  const [value, size, error] = (rule === "nearest" ? nearest : conservative).map(number);
  return { value, method, source: "table", size, error };
}

/** The value of a multiple range test is the largest of its terms, each interpolated by itself. */
function continuous(table, entries, key, { alpha, df = Infinity }) {
  const rows = table.rows.map(number);
  const above = rows.findIndex((row) => row >= df);
  const [own, gaps] = entries[key.join()];
  const onRow = rows[above] === df;
  if (!onRow && (above < 1 || gaps.includes(above - 1))) {
    throw new Refusal(`the table of ${table.family} cannot give df = ${df} to its accuracy`, "df");
  }
  const terms = [own];
  for (let i = 2; table.running_maximum && i < number(key.at(-1)); i++) {
    terms.push(entries[[...key.slice(0, -1), i].join()][0]);
  }
  const at = onRow ? (values) => values[above] : interpolator(rows, above, df, table.order);
  const value = Math.max(...terms.map(at));
  return {
    value,
    method: "integration",
    source: onRow ? "table" : "interpolated",
    size: number(alpha),
    error: value * (onRow ? table.relative_error : table.interpolated_error),
  };
}

/** Lagrange's polynomial in 1/df for the logarithms, through the nearest `order` rows. */
function interpolator(rows, above, df, order) {
  const start = Math.max(0, Math.min(above - order / 2, rows.length - order));
  const nodes = rows.slice(start, start + order).map((row) => 1 / row);
  const weights = nodes.map((a) =>
    nodes.reduce((product, b) => (a === b ? product : (product * (1 / df - b)) / (a - b)), 1),
  );
  return (values) =>
    Math.exp(weights.reduce((sum, weight, j) => sum + weight * Math.log(values[start + j]), 0));
}
