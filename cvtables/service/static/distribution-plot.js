// The null distribution, with its rejection region.

import { axis, canvas, number, plotFigure, scale } from "./axes.js";
import { shape } from "./dom.js";

const HEIGHT = 200;
const [TOP, BASE, MARGIN, LABEL_ROOM] = [4, HEIGHT - 26, 14, 22];

const kindOf = (rejects) => (rejects ? "rejected" : "retained");

function heightAt({ x, y }, at) {
  const next = Math.max(x.findIndex((value) => value >= at), 1);
  return y[next - 1] + ((y[next] - y[next - 1]) * (at - x[next - 1])) / (x[next] - x[next - 1]);
}

function curve(picture, { lower, upper }, px, py) {
  const [low, high] = [picture.x[0], picture.x.at(-1)];
  const point = (at) => `${px(at)},${py(heightAt(picture, at))}`;
  const area = (from, to, rejects) => {
    [from, to] = [Math.max(from, low), Math.min(to, high)];
    if (from >= to) return [];
    const outline = [from, ...picture.x.filter((at) => at > from && at < to), to].map(point);
    const points = [`${px(from)},${BASE}`, ...outline, `${px(to)},${BASE}`].join(" ");
    return [shape("polygon", { points, class: kindOf(rejects) })];
  };
  return [
    ...area(lower, upper, false),
    ...area(upper, high, true),
    ...area(low, lower, true),
    shape("polyline", { points: picture.x.map(point).join(" "), class: "density" }),
  ];
}

function spikes({ x, y }, { lower, upper }, px, py) {
  const width = x.length > 60 ? 1.5 : 3;
  return x.map((at, place) => {
    const height = Math.max(BASE - py(y[place]), 1);
    const kind = `spike ${kindOf(at >= upper || at <= lower)}`;
    return shape("rect", { x: px(at) - width / 2, y: BASE - height, width, height, class: kind });
  });
}

const bars = ({ x, y }, { lower, upper }, px, py) =>
  y.map((mass, place) =>
    shape("rect", {
      x: px(x[place]),
      y: py(mass),
      width: px(x[place + 1]) - px(x[place]),
      height: BASE - py(mass),
      class: `bar ${kindOf(x[place + 1] > upper || x[place] < lower)}`,
    }),
  );

const band = (left, right) =>
  shape("rect", { x: left, y: TOP, width: right - left, height: BASE - TOP, class: "band" });

function marker(x, top, label, kind, width) {
  const flipped = x > width - 8 * label.length - 2 * MARGIN;
  const place = { x: x + (flipped ? -6 : 6), y: top + 16 };
  return shape(
    "g",
    { class: kind },
    shape("line", { x1: x, x2: x, y1: top, y2: BASE }),
    shape("text", { ...place, "text-anchor": flipped ? "end" : "start" }, label),
  );
}

function region(upper, seen) {
  if (upper === Infinity) return "No outcome is rare enough to reject.";
  return seen ? "The rejection region is shaded red." : "The critical value is off this scale.";
}

/** `label` is the critical value as the server words it, and `observed` a statistic or NaN. */
export function distributionPlot(picture, label, observed, width) {
  const [lower, upper] = [picture.lower, picture.upper].map(number);
  const room = picture.kind === "spikes" ? (picture.x.at(-1) - picture.x[0]) / 50 || 1 : 0;
  const [low, high] = [picture.x[0] - room, picture.x.at(-1) + room];
  const px = scale(low, high, MARGIN, width - MARGIN);
  const py = scale(0, Math.max(...picture.y) || 1, BASE, TOP + LABEL_ROOM);
  const within = (value) => value >= low && value <= high;
  const marks = { curve, spikes, bars }[picture.kind](picture, { lower, upper }, px, py);
  if (within(observed)) marks.push(marker(px(observed), BASE - 70, "observed", "observed", width));
  if (within(lower)) marks.unshift(band(px(low), px(lower)));
  if (within(upper)) marks.unshift(band(px(upper), px(high)));
  const cut = upper === Infinity && lower > -Infinity ? lower : upper;
  if (within(cut)) marks.push(marker(px(cut), TOP, label, "cut", width));
  const caption = `${picture.caption} ${region(cut, within(cut))}`;
  return plotFigure(canvas(width, HEIGHT, caption, ...marks, axis(low, high, px, BASE)), caption);
}
