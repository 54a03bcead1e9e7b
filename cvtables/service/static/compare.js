// The view that compares groups.

import { json, Refusal, request, turns } from "./api.js";
import { widthOf } from "./axes.js";
import { byId, capitalized, element, serverTable } from "./dom.js";
import { drawingFiles, exportBar, serverFiles } from "./exporting.js";
import { clearErrors, field, showError, valuesOf } from "./fields.js";
import { intervalPlot } from "./interval-plot.js";

const LONGEST_SHARED = 4000; // characters of data that the address carries, after its #
const USUAL_PROCEDURE = "tukey";
const DETECT = "detect";
const READER = [
  { name: "layout", description: "wide has a column a group", choices: [DETECT, "long", "wide"] },
  { name: "header", description: "whether row 1 has names", choices: [DETECT, "yes", "no"] },
  { name: "value", description: "the column of values" },
  { name: "group", description: "the column of groups" },
  { name: "block", description: "the column of blocks" },
  { name: "blocked", description: "the rows of a wide table are blocks", kind: "flag" },
  { name: "sheet", description: "of a workbook, by name or number" },
  { name: "decimal", description: "the decimal mark", choices: [DETECT, ".", ","] },
  { name: "encoding", description: "of a text file, such as cp1251" },
  { name: "se", description: "if the data are means, the standard error of one" },
  { name: "df", description: "the degrees of freedom of se" },
].map((option) => ({ kind: option.choices ? "choice" : "text", ...option }));

const form = byId("compare-form");
const nextTurn = turns();
let setup, procedures;

export function start(given, go) {
  setup = given;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const { data: _, ...options } = valuesOf(form);
    const data = byId("data").value;
    const shared = data && data.length <= LONGEST_SHARED ? new URLSearchParams({ data }) : "";
    go({ view: "compare", ...options }, String(shared), { data, file: byId("file").files[0] });
  });
  byId("procedure").addEventListener("change", () => {
    fillOptions(valuesOf(form));
    if (byId("data").value || byId("file").files.length) form.requestSubmit();
  });
  byId("data").addEventListener("input", () => (byId("file").value = ""));
  byId("file").addEventListener("change", () => {
    byId("data").value = "";
    form.requestSubmit();
  });
  byId("example").addEventListener("click", async () => {
    byId("data").value = await (await request("static/example.csv")).text();
    byId("file").value = "";
    form.requestSubmit();
  });
}

/** `submitted` holds the data of a history entry that was made here, and not opened by a link. */
export async function show(options, submitted) {
  const signal = nextTurn();
  const data = submitted?.data ?? new URLSearchParams(location.hash.slice(1)).get("data") ?? "";
  const file = submitted?.file;
  document.title = "cvtables: compare groups";
  byId("compare-result").setAttribute("aria-busy", "true");
  for (const id of ["verdict", "comparison", "comparison-export"]) byId(id).replaceChildren();
  fillData(data, file);
  try {
    procedures ??= await json("v1/procedures", {}, { signal }).then(listed);
    fillOptions(options);
    byId("invitation").hidden = Boolean(data || file);
    if (data || file || submitted) await compare(file ?? data, options, signal);
  } catch (error) {
    if (signal.aborted) return;
    byId("verdict").replaceChildren();
    byId("invitation").hidden = false;
    showError(form, error);
  }
  byId("compare-result").removeAttribute("aria-busy");
}

function listed(all) {
  for (const kind of new Set(all.map((procedure) => procedure.kind))) {
    const members = all.filter((procedure) => procedure.kind === kind);
    const options = members.map(({ name, title }) => element("option", { value: name }, title));
    byId("procedure").append(element("optgroup", { label: capitalized(kind) }, ...options));
  }
  return all;
}

function fillData(data, file) {
  const picked = new DataTransfer();
  if (file) picked.items.add(file);
  byId("file").files = picked.files;
  byId("data").value = data;
}

function fillOptions(values) {
  const focused = document.activeElement.id;
  const named = (wanted) => procedures.find(({ name }) => name === wanted);
  const procedure = named(values.procedure) ?? named(USUAL_PROCEDURE);
  // Elsewhere a placeholder is the default, so a mere example says that it is one.
  const placeholderOf = ({ example, description }) =>
    !example || description.includes(`${example} by default`) ? example : `e.g. ${example}`;
  const fieldOf = (option) => field(form, option, values[option.name], placeholderOf(option));
  const [level, ...options] = procedure.options;
  byId("procedure").value = procedure.name;
  byId("level").replaceChildren(fieldOf(level));
  for (const [id, list] of [["procedure-options", options], ["reader-options", READER]]) {
    const details = byId(id).parentElement;
    byId(id).replaceChildren(...list.map(fieldOf));
    details.hidden = !list.length;
    details.open ||= list.some(({ name }) => name in values);
  }
  clearErrors(form);
  if (form.contains(byId(focused))) byId(focused).focus();
}

async function compare(data, options, signal) {
  const body = new Blob([data]);
  if (!body.size) throw new Refusal("paste some data, or pick a file", "data");
  if (body.size > setup.body_bytes) {
    throw new Refusal(`the data are past the limit of ${setup.body_bytes / 1e6} MB`, "data");
  }
  byId("verdict").replaceChildren(element("span", { class: "waiting" }, "Comparing…"));
  const result = await json("page/compare", options, { method: "POST", body, signal });
  const figure = serverTable(result.html);
  const plot = intervalPlot(result, widthOf(byId("compare-result")));
  const panels = figure.querySelectorAll(".cv-panel");
  panels[panels.length - 1].after(plot);
  const title = figure.querySelector("figcaption");
  const heading = element("h2", {}, ...title.querySelector(".cv-title").childNodes);
  const setting = element("p", { class: "setting" }, element("span", {}, ...title.childNodes));
  title.remove();
  const post = { method: "POST", body };
  const fetchAs = (format) => request("v1/compare", { ...options, format }, post);
  document.title = `${result.title}: cvtables`;
  byId("verdict").textContent = verdict(result.pairs);
  byId("comparison").replaceChildren(heading, setting, figure);
  byId("comparison-export").replaceChildren(exportBar("table", result.procedure, serverFiles(setup.formats, fetchAs)));
  // On a phone the result stands below the form.
  if (heading.getBoundingClientRect().bottom > 0.8 * innerHeight) heading.scrollIntoView();
}

function verdict(pairs) {
  const count = pairs.filter((pair) => pair.significant).length;
  return `Significant: ${count} of ${pairs.length} comparison${pairs.length > 1 ? "s" : ""}.`;
}
