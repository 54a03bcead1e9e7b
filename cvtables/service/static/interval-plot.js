// The differences of the pairs, with their intervals.

import { axis, canvas, number, plotFigure, scale } from "./axes.js";
import { capitalized, shape } from "./dom.js";

const ROW = 25;
const MOST_ROWS = 60;
const CHARACTER_PIXELS = 7.6;

function strongest(pairs) {
  if (pairs.length <= MOST_ROWS) return pairs;
  const strength = (pair) => Math.min(Math.abs(number(pair.statistic) ?? 0), Number.MAX_VALUE);
  return [...pairs]
    .sort((p, q) => q.significant - p.significant || strength(q) - strength(p))
    .slice(0, MOST_ROWS);
}

/** Where names begin alike, it is the beginning that is cut, so that they stay distinct. */
function shortened(name, most, names) {
  const letters = [...name];
  if (letters.length <= most) return name;
  const alike = (count) =>
    names.some((other) => other !== name && other.startsWith(letters.slice(0, count).join("")));
  if (!alike(most - 1)) return `${letters.slice(0, most - 1).join("")}…`;
  let end = most;
  while (end < letters.length && alike(end)) end += 1;
  end = Math.min(end + 1, letters.length);
  return `…${letters.slice(end - most + 1, end).join("")}${end < letters.length ? "…" : ""}`;
}

function labelOf({ a, b }, characters, names) {
  const room = characters - 3;
  const short = (name, other) =>
    shortened(name, Math.max(Math.floor(room / 2), room - [...other].length), names);
  // Isolated, or two names in a right-to-left script would change places.
  return `\u2068${short(a, b)}\u2069 − \u2068${short(b, a)}\u2069`;
}

function row(pair, label, y, px, [low, high]) {
  const [middle, from, to] = [pair.difference, pair.low, pair.high].map(number);
  const marks = [
    shape("line", { x1: px(low), x2: px(high), y1: y, y2: y, class: "guide" }),
    shape("text", { x: px(low) - 10, y: y + 5, "text-anchor": "end" }, label),
  ];
  if (from !== null && to !== null) {
    const [x1, x2] = [px(Math.max(from, low)), px(Math.min(to, high))];
    const end = (x, open, way) =>
      open ? `M${x - 6 * way},${y - 4}l${6 * way},4l${-6 * way},4` : `M${x},${y - 4}v8`;
    const d = `M${x1},${y}H${x2}${end(x1, from < low, -1)}${end(x2, to > high, 1)}`;
    marks.push(shape("path", { d, class: "interval" }));
  }
  if (Number.isFinite(middle)) marks.push(shape("circle", { cx: px(middle), cy: y, r: 3.8 }));
  return shape("g", { class: pair.significant ? "pair differs" : "pair" }, ...marks);
}

function captionOf(result, drawn) {
  const level = Number((100 * (1 - (result.second_alpha ?? result.alpha))).toPrecision(10));
  const intervals = drawn.some((pair) => pair.low !== null) ? `, with ${level}% intervals` : "";
  const total = result.pairs.length;
  const part = drawn.length < total ? ` (the ${drawn.length} strongest of ${total})` : "";
  const meaning = capitalized(result.scale.difference);
  return `${meaning}${intervals}${part}. Filled red points are pairs that differ.`;
}

export function intervalPlot(result, width) {
  const pairs = strongest(result.pairs);
  const values = pairs.flatMap((pair) => [pair.difference, pair.low, pair.high]);
  const finite = [0, ...values.filter(Number.isFinite)];
  const room = (Math.max(...finite) - Math.min(...finite)) * 0.05 || 1;
  const span = [Math.min(...finite) - room, Math.max(...finite) + room];
  const names = [...new Set(pairs.flatMap(({ a, b }) => [a, b]))];
  const characters = Math.floor((0.5 * width) / CHARACTER_PIXELS);
  const labels = pairs.map((pair) => labelOf(pair, characters, names));
  const longest = Math.max(...labels.map((label) => [...label].length - 4));
  const px = scale(...span, 20 + CHARACTER_PIXELS * longest, width - 14);
  const base = ROW * pairs.length + 8;
  const caption = captionOf(result, pairs);
  const drawing = canvas(
    width,
    base + 26,
    caption,
    shape("line", { x1: px(0), x2: px(0), y1: 0, y2: base, class: "zero" }),
    ...pairs.map((pair, place) => row(pair, labels[place], ROW * (place + 0.6), px, span)),
    axis(...span, px, base),
  );
  return plotFigure(drawing, caption);
}
