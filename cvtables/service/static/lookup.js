// The view that looks up a critical value.

import { json, request, turns } from "./api.js";
import { widthOf } from "./axes.js";
import { distributionPlot } from "./distribution-plot.js";
import { byId, element, sentence, symbol } from "./dom.js";
import { drawingFiles, exportBar, serverFiles } from "./exporting.js";
import { clearErrors, field, showError, valuesOf } from "./fields.js";
import { markedTable, reveal } from "./marked-table.js";

const STATISTIC = { name: "statistic", kind: "number", description: "optional, for a p-value" };

const form = byId("lookup-form");
const nextTurn = turns();
let setup, shown;

const familyNamed = (name) =>
  setup.families.find((family) => [family.name, ...family.aliases].includes(name));
const parameterOf = (family, name) => family.parameters.find((each) => each.name === name) ?? {};
const only = (values, keep) => Object.fromEntries(Object.entries(values).filter(keep));
const waiting = (text) => element("p", { class: "waiting" }, text);

export function start(given, go) {
  setup = given;
  for (const label of new Set(setup.families.map((family) => family.menu))) {
    const members = setup.families.filter((family) => family.menu === label);
    const options = members.map(({ name, title }) => element("option", { value: name }, title));
    byId("family").append(element("optgroup", { label }, ...options));
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    go(valuesOf(form));
  });
  byId("family").addEventListener("change", ({ target: { value } }) => {
    // What was typed carries over, where it means the same in the new family.
    const family = familyNamed(value);
    const alike = (name) =>
      parameterOf(family, name).expected === parameterOf(shown, name).expected;
    const kept = only(valuesOf(form), ([name]) => name in family.example && alike(name));
    go({ family: value, ...family.example, ...kept });
  });
}

export async function show({ family: name = setup.families[0].name, ...given }) {
  const signal = nextTurn();
  const family = familyNamed(name.replaceAll("_", "-").toLowerCase()) ?? setup.families[0];
  shown = family;
  const values = Object.keys(given).length ? given : family.example;
  const { statistic, ...design } = values;
  const hadFocus = byId("around").contains(document.activeElement);
  fillForm(family, values);
  describe(family, design);
  try {
    const path = `page/value/${encodeURIComponent(name)}`;
    const { lines, cell } = await json(path, design, { signal });
    // The address may hold a shorthand, such as k and n for sizes, which the form spells out.
    const spelt = only(cell, ([key]) => key in design || parameterOf(family, key).required);
    const shorthand = Object.keys(design).some((key) => !(key in cell));
    if (shorthand) fillForm(family, { ...spelt, statistic });
    showSetting(family, spelt);
    byId("answer").replaceChildren(...answer(family, lines));
    await Promise.all([
      showTable(family, design, statistic, hadFocus, signal),
      family.pvalue && showPlot(family, design, lines[0], Number(statistic), signal),
      statistic && showPvalue(family, design, statistic, signal),
    ]);
  } catch (error) {
    if (signal.aborted) return;
    showError(form, error);
    for (const id of ["answer", "plot", "around"]) byId(id).replaceChildren();
  }
  if (!signal.aborted) byId("lookup-result").removeAttribute("aria-busy");
}

function fillForm(family, values) {
  const focused = document.activeElement.id;
  const fieldOf = (parameter) =>
    field(form, parameter, values[parameter.name], parameter.default ?? "");
  const options = family.parameters.filter((parameter) => parameter.option);
  const design = family.parameters.filter((parameter) => !parameter.option);
  byId("family").value = family.name;
  byId("design").replaceChildren(...design.concat(family.pvalue ? STATISTIC : []).map(fieldOf));
  byId("options").replaceChildren(...options.map(fieldOf));
  byId("lookup-more").hidden = !options.length;
  byId("lookup-more").open ||= options.some(({ name }) => name in values);
  clearErrors(form);
  if (form.contains(byId(focused))) byId(focused).focus();
}

function showSetting(family, design) {
  const settings = family.parameters
    .map(({ name, option, default: usual }) => [name, design[name] ?? (option ? null : usual)])
    .filter(([, value]) => value !== null)
    .map(([name, value]) => [name, String(value).replace(/^inf$/, "∞")])
    .map(([name, text]) => [name, text.replace(/([,;]) */g, "$1 ")]);
  document.title = `${family.title}, ${settings.map((pair) => pair.join(" = ")).join(", ")}`;
  byId("family-title").textContent = family.title;
  byId("setting").replaceChildren(
    ...settings.map(([name, value]) => element("span", {}, symbol(name), ` = ${value}`)),
  );
}

/** All that is known without the server. The last answer goes at once, so that none misreads it. */
function describe(family, design) {
  showSetting(family, design);
  const facts = {
    Statistic: family.definition,
    Scale: family.scale,
    "Used by": family.procedures.join(", "),
    Stored: family.stored,
    Source: family.reference,
  };
  byId("about").replaceChildren(
    ...Object.entries(facts).flatMap(([term, fact]) =>
      fact ? [element("dt", {}, term), element("dd", {}, fact)] : [],
    ),
  );
  byId("lookup-result").setAttribute("aria-busy", "true");
  byId("answer").replaceChildren(waiting("Computing…"));
  byId("plot").replaceChildren(...(family.pvalue ? [waiting("Drawing the distribution…")] : []));
  byId("around").replaceChildren(waiting("Setting the table…"));
  byId("table-export").replaceChildren();
}

/** The server's first line is "q = 3.8088", perhaps with a remark after a colon. */
function answer(family, [first, ...rest]) {
  const [value, ...remark] = first.slice(`${family.symbol} = `.length).split(": ");
  const shown = element("output", {}, value.replace("inf", "∞").replace(/^-/, "−"));
  return [
    element("p", { class: "value" }, symbol(family.symbol), " = ", shown),
    element("p", { class: "facts" }, [...remark, ...rest].map(sentence).join(" ")),
  ];
}

async function showPvalue(family, design, statistic, signal) {
  try {
    const query = { ...design, statistic };
    const { lines } = await json(`page/pvalue/${family.name}`, query, { signal });
    const [first, ...rest] = lines;
    const observed = ["Observed ", symbol(family.symbol), ` = ${statistic} has `];
    byId("answer").append(
      element("p", { class: "pvalue" }, ...observed, symbol("p"), `${first.slice(1)}.`),
      element("p", { class: "facts" }, rest.map(sentence).join(" ")),
    );
  } catch (error) {
    if (!signal.aborted) showError(form, { message: error.message, parameter: "statistic" });
  }
}

/** The value stands even where its plot or its table cannot be had. */
async function part(id, signal, build) {
  try {
    await build();
  } catch (error) {
    if (signal.aborted) return;
    byId(id).replaceChildren(element("p", { class: "hint" }, `Not shown: ${error.message}.`));
  }
}

const showPlot = (family, design, label, observed, signal) =>
  part("plot", signal, async () => {
    const picture = await json(`page/distribution/${family.name}`, design, { signal });
    const value = label.slice(`${family.symbol} = `.length);
    const figure = distributionPlot(picture, value, observed, widthOf(byId("lookup-result")));
    byId("plot").replaceChildren(figure, exportBar("plot", family.name, drawingFiles(figure)));
  });

const showTable = (family, design, statistic, hadFocus, signal) =>
  part("around", signal, async () => {
    const table = await json(`page/table/${family.name}`, design, { signal });
    const usual = (name, value) =>
      family.parameters.some((p) => p.name === name && p.option && String(p.default) === value);
    const figure = markedTable(table, (record) => ({
      family: family.name,
      ...only(record, ([name, value]) => !usual(name, value)),
      ...(statistic && { statistic }),
    }));
    const fetchAs = (format) => request(`v1/table/${family.name}`, { ...table.query, format });
    byId("around").replaceChildren(figure);
    const files = serverFiles(setup.formats, fetchAs);
    byId("table-export").replaceChildren(exportBar("table", family.name, files));
    reveal(figure);
    if (hadFocus) figure.querySelector(".marked a").focus({ preventScroll: true });
  });
