// Builds elements. Strings always become text nodes, so users' text is never read as markup.

const SVG = "http://www.w3.org/2000/svg";
const SYMBOLS = { alpha: "α", f: "F" };

export const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const element = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);

/** A table that the server has rendered, and in which it has escaped all text. */
export const serverTable = (html) =>
  new DOMParser().parseFromString(html, "text/html").querySelector("figure");

export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const stopped = (text) => (/[.?]$/.test(text) ? text : `${text}.`);
export const sentence = (text) => stopped(capitalized(text));

/** A parameter or statistic as it is set in a formula: k in italics, c3 with a subscript. */
export function symbol(name) {
  const [, letter, subscript] = /^(.)(\d?)$/.exec(SYMBOLS[name] ?? name) ?? [];
  if (!letter) return element("span", {}, name);
  return element("span", {}, element("i", {}, letter), subscript && element("sub", {}, subscript));
}
