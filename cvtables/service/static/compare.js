// The view that compares groups.

import { json, Refusal, request, turns } from "./api.js";
import { plots } from "./comparison-plots.js";
import { byId, element, serverTable } from "./dom.js";
import { exportBar, serverFiles } from "./exporting.js";
import { showError, valuesOf } from "./fields.js";
import * as procedureForm from "./procedure-form.js";

const LONGEST_SHARED = 4000; // characters of data that the address carries, after its #

const form = byId("compare-form");
const nextTurn = turns();
let setup;
let upload; // the name and the bytes of the file that was picked

export function start(given, go) {
  setup = given;
  procedureForm.start(setup);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const { data: _, ...options } = valuesOf(form);
    const data = byId("data").value;
    const shared = data && data.length <= LONGEST_SHARED ? new URLSearchParams({ data }) : "";
    go({ view: "compare", ...options }, String(shared), { data, upload });
  });
  const choose = (values) => {
    procedureForm.fill(values);
    if (byId("data").value || upload) form.requestSubmit();
  };
  byId("question").addEventListener("change", () => choose(procedureForm.forNewQuestion()));
  byId("procedure").addEventListener("change", () => choose(valuesOf(form)));
  byId("data").addEventListener("input", () => setUpload(undefined));
  byId("file").addEventListener("change", async ({ target: { files: [file] } }) => {
    if (!file) return setUpload(upload);
    // The history keeps the bytes, since a browser may not open the file a second time.
    const bytes = await file.slice(0, setup.body_bytes + 1).arrayBuffer();
    upload = { name: file.name, bytes, picked: Date.now() };
    byId("data").value = "";
    form.requestSubmit();
  });
  byId("example").addEventListener("click", async () => {
    byId("data").value = await (await request("static/example.csv")).text();
    setUpload(undefined);
    form.requestSubmit();
  });
}

/** Whether two entries of the history hold the same data. */
export const sameData = (one, other) =>
  one?.data === other?.data && one?.upload?.picked === other?.upload?.picked;

/** `submitted` holds the data of a history entry that was made here, and not opened by a link. */
export async function show(options, submitted) {
  const signal = nextTurn();
  const data = submitted?.data ?? new URLSearchParams(location.hash.slice(1)).get("data") ?? "";
  document.title = "cvtables: compare groups";
  byId("compare-result").setAttribute("aria-busy", "true");
  for (const id of ["verdict", "comparison"]) byId(id).replaceChildren();
  byId("data").value = data;
  setUpload(submitted?.upload);
  procedureForm.fill(options);
  byId("invitation").hidden = Boolean(data || upload);
  const type = upload ? "" : "text/plain;charset=utf-8";
  const body = new Blob([upload?.bytes ?? data], { type });
  try {
    if (data || submitted) await compare(body, procedureForm.asQuery(options), signal);
  } catch (error) {
    if (signal.aborted) return;
    byId("verdict").replaceChildren();
    byId("invitation").hidden = false;
    showError(form, error);
    procedureForm.revealAdvice(error.message);
  }
  byId("compare-result").removeAttribute("aria-busy");
}

function setUpload(given) {
  upload = given;
  const picked = new DataTransfer();
  if (upload) picked.items.add(new File([], upload.name));
  byId("file").files = picked.files;
}

async function compare(body, query, signal) {
  if (!body.size) throw new Refusal("paste some data, or pick a file", "data");
  if (body.size > setup.body_bytes) {
    throw new Refusal(`the data are past the limit of ${setup.body_bytes / 1e6} MB`, "data");
  }
  byId("verdict").replaceChildren(element("span", { class: "waiting" }, "Comparing…"));
  const post = { method: "POST", body };
  const result = await json("page/compare", query, { ...post, signal });
  const fetchAs = (format, more = {}) =>
    request("v1/compare", [...query, ...Object.entries({ format, ...more })], post);
  const figure = serverTable(result.html);
  const title = figure.querySelector("figcaption");
  const heading = element("h2", {}, ...title.querySelector(".cv-title").childNodes);
  const setting = element("p", { class: "setting" }, element("span", {}, ...title.childNodes));
  title.remove();
  if (result.pairs.length) {
    const pairs = [...figure.querySelectorAll("table")].at(-1);
    for (const row of pairs.rows) row.lastElementChild.classList.add("verdict");
  }
  document.title = `${result.title}: cvtables`;
  byId("verdict").textContent = verdict(result);
  byId("comparison").replaceChildren(
    heading,
    setting,
    figure,
    exportBar("table", result.procedure, serverFiles(setup.formats, fetchAs)),
    plots(result, setup.pictures, fetchAs),
  );
  // On a phone the result stands below the form, and beside a long form it may be above the view.
  const { top, bottom } = heading.getBoundingClientRect();
  if (top < 0 || bottom > 0.8 * innerHeight) heading.scrollIntoView();
}

function verdict({ pairs, omnibus }) {
  if (!pairs.length) return omnibus.significant ? "Significant." : "Not significant.";
  const count = pairs.filter((pair) => pair.significant).length;
  return `Significant: ${count} of ${pairs.length} comparison${pairs.length > 1 ? "s" : ""}.`;
}
