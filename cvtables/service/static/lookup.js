// The view that looks up a critical value.

import { json, request, turns } from "./api.js";
import { widthOf } from "./axes.js";
import { byId, capitalized, element, symbol } from "./dom.js";
import { exportBar } from "./exporting.js";
import { clearErrors, field, showError, valuesOf } from "./fields.js";
import { lawPlot } from "./law-plot.js";
import { markedTable, reveal } from "./marked-table.js";

const STATISTIC = { name: "statistic", kind: "number", description: "optional, for a p-value" };

const form = byId("lookup-form");
const nextTurn = turns();
let setup;

const familyNamed = (name) => setup.families.find((family) => family.name === name);
const only = (values, keep) => Object.fromEntries(Object.entries(values).filter(keep));
const waiting = (text) => element("p", { class: "waiting" }, text);
const sentence = (text) => `${capitalized(text)}.`;

export function start(given, go) {
  setup = given;
  for (const [label, discrete] of [["Means", false], ["Ranks", true]]) {
    const members = setup.families.filter((family) => family.discrete === discrete);
    const options = members.map(({ name, title }) => element("option", { value: name }, title));
    byId("family").append(element("optgroup", { label }, ...options));
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    go(valuesOf(form));
  });
  byId("family").addEventListener("change", ({ target: { value } }) => {
    const example = familyNamed(value).example;
    go({ family: value, ...example, ...only(valuesOf(form), ([name]) => name in example) });
  });
}

export async function show({ family: name = setup.families[0].name, ...given }) {
  const signal = nextTurn();
  const family = familyNamed(name) ?? setup.families[0];
  const values = Object.keys(given).length ? given : family.example;
  const { statistic, ...design } = values;
  const hadFocus = byId("around").contains(document.activeElement);
  fillForm(family, values);
  describe(family, design);
  try {
    const { lines } = await json(`page/value/${encodeURIComponent(name)}`, design, { signal });
    byId("answer").replaceChildren(...answer(family, lines));
    await Promise.all([
      showTable(family, design, statistic, hadFocus, signal),
      family.pvalue && showLaw(family, design, lines[0], Number(statistic), signal),
      statistic && showPvalue(family, design, statistic, signal),
    ]);
  } catch (error) {
    if (signal.aborted) return;
    showError(form, error);
    for (const id of ["answer", "law", "around"]) byId(id).replaceChildren();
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

/** All that is known without the server. The last answer goes at once, lest it be misread. */
function describe(family, design) {
  const settings = family.parameters
    .map(({ name, option, default: usual }) => [name, design[name] ?? (option ? null : usual)])
    .filter(([, value]) => value !== null)
    .map(([name, value]) => [name, String(value).replace(/^inf$/, "∞").replace(/, */g, ", ")]);
  document.title = `${family.title}, ${settings.map((pair) => pair.join(" = ")).join(", ")}`;
  byId("family-title").textContent = family.title;
  byId("setting").replaceChildren(
    ...settings.map(([name, value]) => element("span", {}, symbol(name), ` = ${value}`)),
  );
  const facts = {
    Scale: family.scale,
    "Used by": family.procedures.join(", "),
    Stored: family.stored,
  };
  byId("about").replaceChildren(
    ...Object.entries(facts).flatMap(([term, fact]) => [
      element("dt", {}, term),
      element("dd", {}, fact),
    ]),
  );
  byId("lookup-result").setAttribute("aria-busy", "true");
  byId("answer").replaceChildren(waiting("Computing…"));
  byId("law").replaceChildren(...(family.pvalue ? [waiting("Drawing the null law…")] : []));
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
    const { lines } = await json(`page/pvalue/${family.name}`, { ...design, statistic }, { signal });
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

const showLaw = (family, design, label, observed, signal) =>
  part("law", signal, async () => {
    const law = await json(`page/distribution/${family.name}`, design, { signal });
    const value = label.slice(`${family.symbol} = `.length);
    byId("law").replaceChildren(...lawPlot(law, value, observed, widthOf(byId("lookup-result"))));
  });

const showTable = (family, design, statistic, hadFocus, signal) =>
  part("around", signal, async () => {
    const table = await json(`page/table/${family.name}`, design, { signal });
    const usual = (name, value) =>
      family.parameters.some((p) => p.name === name && p.option && p.default === value);
    const figure = markedTable(table, (record) => ({
      family: family.name,
      ...only(record, ([name, value]) => !usual(name, value)),
      ...(statistic && { statistic }),
    }));
    const fetchAs = (format) => request(`v1/table/${family.name}`, { ...table.query, format });
    byId("around").replaceChildren(figure);
    byId("table-export").replaceChildren(exportBar(setup.formats, family.name, fetchAs));
    reveal(figure);
    if (hadFocus) figure.querySelector(".marked a").focus({ preventScroll: true });
  });
