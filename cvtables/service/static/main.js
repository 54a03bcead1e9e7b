// The address holds the page's state: a form or a link changes the address, and the view follows.

import { json, queryOf } from "./api.js";
import * as compare from "./compare.js";
import { byId, capitalized } from "./dom.js";
import * as lookup from "./lookup.js";

const VIEWS = { lookup, compare };
const left = {}; // the history's state and the title of each view, when it was last shown

let current;

/** A view that is `resumed` is shown as it was left, with whatever had been typed in it. */
function show(resumed = false) {
  const query = new URLSearchParams(location.search);
  const { view, ...values } = Object.fromEntries(
    [...query.keys()].map((name) => [name, query.getAll(name).join("\n")]),
  );
  if (current) left[current].title = document.title;
  current = view === "compare" ? view : "lookup";
  for (const link of document.querySelectorAll("nav a")) {
    const active = link.dataset.view === current;
    byId(link.dataset.view).hidden = !active;
    link.setAttribute("aria-current", active ? "page" : "false");
    if (active) link.href = (location.search || "?") + location.hash;
  }
  if (resumed) {
    document.title = left[current].title;
    return;
  }
  left[current] = { state: history.state };
  VIEWS[current].show(values, history.state);
}

function visit(address, state = null, resumed = false) {
  const same = new URL(address, location).href === location.href;
  const again = same && compare.sameData(state, history.state);
  history[again ? "replaceState" : "pushState"](state, "", address);
  show(resumed);
}

const go = (values, hash, state) => visit(`?${queryOf(values)}${hash ? `#${hash}` : ""}`, state);

function follow(event) {
  const link = event.target.closest('a[href^="?"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const earlier = left[link.dataset.view];
  visit(link.href, earlier?.state, Boolean(earlier));
}

try {
  const setup = await json("page/setup");
  byId("version").textContent = `cvtables ${setup.version}`;
  for (const view of Object.values(VIEWS)) view.start(setup, go);
  addEventListener("popstate", () => show());
  addEventListener("click", follow);
  show();
} catch (error) {
  byId("trouble").textContent = `${capitalized(error.message)}.`;
}
