// The lookup box on a family's page. Without scripts it stays hidden.

import { critical, describe } from "./cvtables.mjs";
import { byId, element, sentence, symbol } from "./dom.js";
import { clearErrors, field, showError, valuesOf } from "./fields.js";

const form = byId("box");
const table = await describe(form.dataset.family);
const digits = (x, count = 8) => String(Number(x.toPrecision(count)));
let latest = 0;

/** A discrete value is rounded down, so that it still rejects its own outcome. */
function shown({ value, method }) {
  if (value === Infinity) return "∞";
  return method === "integration" ? digits(value) : String(Math.floor(value * 1e6 + 1e-6) / 1e6);
}

function facts({ value, method, source, size, error }) {
  if (value === Infinity) return "No outcome is rare enough to reject.";
  const how = `${method}, ${source === "table" ? "from the table" : "interpolated in 1/df"}`;
  const doubt = method === "permutation" && error ? `; the value may be ${digits(error, 2)} off` : "";
  const attained = method === "integration" ? "" : ` The size is ${digits(size, 4)}.`;
  const side = table.small_rejects ? "at most" : "at least";
  const ignoresSign = table.signed && Number(valuesOf(form).sides) !== 1;
  return `Reject when the ${ignoresSign ? "absolute " : ""}statistic is ${side} this.${attained} ${sentence(how + doubt)}`;
}

async function answer() {
  const turn = ++latest;
  clearErrors(form);
  byId("answer").replaceChildren();
  try {
    const found = await critical(table.family, valuesOf(form));
    if (turn !== latest) return;
    const value = element("output", {}, shown(found));
    byId("answer").replaceChildren(
      element("p", { class: "value" }, symbol(table.symbol), " = ", value),
      element("p", { class: "facts" }, facts(found)),
    );
  } catch (error) {
    if (turn === latest) showError(form, error);
  }
}

byId("design").append(...table.parameters.map((each) => field(form, each, each.example)));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  answer();
});
form.addEventListener("change", answer);
form.parentElement.hidden = false;
await answer();
