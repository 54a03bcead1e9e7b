// What the plots share: their size, and a horizontal axis.

import { element, shape } from "./dom.js";

const TICK_PIXELS = 80;

/** JSON has infinity as text. */
export const number = (value) => ({ inf: Infinity, "-inf": -Infinity })[value] ?? value;

/** Plots are drawn at the width that they are shown at, so their text keeps its size on a phone. */
export const widthOf = (node) => Math.min(Math.max(node.clientWidth || innerWidth, 280), 760);

export const canvas = (width, height, label, ...marks) =>
  shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, ...marks);

export const plotFigure = (drawing, caption) =>
  element("figure", { class: "plot" }, drawing, element("figcaption", {}, caption));

export const scale = (low, high, left, right) => (value) =>
  left + ((value - low) / (high - low)) * (right - left);

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * 0.75);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, place) => Number(((first + place) * step).toPrecision(14)));
}

const worded = (tick) =>
  (Math.abs(tick) >= 1e7 ? tick.toExponential() : String(tick)).replaceAll("-", "−");

export function axis(low, high, x, y) {
  const count = Math.max(3, (x(high) - x(low)) / TICK_PIXELS);
  const marks = ticks(low, high, count).flatMap((tick) => [
    shape("line", { x1: x(tick), x2: x(tick), y1: y, y2: y + 5 }),
    shape("text", { x: x(tick), y: y + 20, "text-anchor": "middle" }, worded(tick)),
  ]);
  const line = shape("line", { x1: x(low), x2: x(high), y1: y, y2: y });
  return shape("g", { class: "axis" }, line, ...marks);
}
