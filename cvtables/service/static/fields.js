// Form fields, made from the server's declarations, and the errors beside them.

import { element, sentence, stopped, symbol } from "./dom.js";

/** A menu's first entry leaves the option out. It is named `usual`, or else is the first choice. */
function control({ kind, choices: declared, usual }, value, placeholder) {
  const named = kind === "switch" ? ["true", "false"] : declared;
  const choices = usual && named?.length ? [usual, ...named.filter((x) => x !== usual)] : named;
  if (kind === "flag") {
    return Object.assign(element("input", { type: "checkbox", value: "true" }), {
      checked: value === "true",
    });
  }
  if (choices?.length) {
    // A shared address may hold a value that is no choice. It is kept, for the server to refuse.
    const all = !value || choices.includes(value) ? choices : [...choices, value];
    const options = all.map((choice, place) =>
      element("option", { value: place ? choice : "" }, choice),
    );
    const select = element("select", {}, ...options);
    select.selectedIndex = Math.max(all.indexOf(value), 0);
    return select;
  }
  const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  if (kind === "matrix" || kind === "list") {
    return element("textarea", { rows: 1, placeholder, ...plain }, value ?? "");
  }
  return element("input", { type: "text", value: value ?? "", placeholder, ...plain });
}

export function field(form, parameter, value, placeholder = "") {
  const id = `${form.id}-${parameter.name}`;
  const input = control(parameter, value, placeholder);
  Object.assign(input, { id, name: parameter.name });
  input.setAttribute("aria-describedby", `${id}-error`);
  const hint = (text) => element("span", { class: "hint" }, text);
  const name = element("span", { class: "name" }, symbol(parameter.name));
  return element(
    "div",
    { class: `field declared ${input.tagName === "SELECT" ? "choice" : parameter.kind}` },
    element("label", { for: id }, name, " ", hint(parameter.description)),
    input,
    parameter.kind === "matrix" ? hint(sentence(parameter.expected)) : "",
    element("p", { id: `${id}-error`, class: "error", role: "alert" }),
  );
}

/** What has been filled in. */
export const valuesOf = (form) =>
  Object.fromEntries(
    [...new FormData(form)].map(([name, text]) => [name, text.trim()]).filter(([, text]) => text),
  );

export function clearErrors(form) {
  for (const error of form.querySelectorAll(".error")) error.textContent = "";
  for (const input of form.elements) input.removeAttribute("aria-invalid");
}

/** Beside the field that is to blame, or else under the button. */
export function showError(form, { message, parameter }) {
  const input = parameter && form.elements.namedItem(parameter);
  const beside = input?.closest?.(".field").querySelector(".error");
  if (!beside) {
    form.querySelector(":scope > .error").textContent = sentence(message);
    return;
  }
  beside.textContent = message.startsWith(parameter) ? stopped(message) : sentence(message);
  input.setAttribute("aria-invalid", "true");
  input.closest("details")?.setAttribute("open", "");
  beside.scrollIntoView({ block: "nearest" });
}
