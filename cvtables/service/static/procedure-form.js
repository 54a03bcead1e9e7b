// The form of a comparison: a question, the procedures that answer it, and their options.

import { byId, element, sentence } from "./dom.js";
import { clearErrors, field, valuesOf } from "./fields.js";

const USUAL_PROCEDURE = "tukey";
const ALWAYS_SHOWN = ["alpha", "adjust"];

const form = byId("compare-form");
let setup;

const answers = (question) => [...Object.keys(question.advised), ...question.others];
const chosenQuestion = () => setup.questions[byId("question").selectedIndex];
const procedureNamed = (wanted) => setup.procedures.find(({ name }) => name === wanted);

export function start(given) {
  setup = given;
  byId("question").append(...setup.questions.map(({ text }) => element("option", {}, text)));
}

/** The first procedure for it. The options of the last question, such as a control, are dropped. */
export function forNewQuestion() {
  const kept = ["alpha", ...setup.reading_options.map(({ name }) => name)];
  const values = Object.entries(valuesOf(form)).filter(([name]) => kept.includes(name));
  return { ...Object.fromEntries(values), procedure: answers(chosenQuestion())[0] };
}

/** For the server: each line of a list is an item of its own. */
export function asQuery(values) {
  const options = [...setup.reading_options, ...setup.procedures.flatMap((each) => each.options)];
  const isList = (name) => options.some((option) => option.name === name && option.kind === "list");
  return Object.entries(values).flatMap(([name, text]) =>
    (isList(name) ? text.split(/\s*\n\s*/) : [text]).map((item) => [name, item]),
  );
}

export function fill(values) {
  const focused = document.activeElement.id;
  const procedure = procedureNamed(values.procedure) ?? procedureNamed(USUAL_PROCEDURE);
  const question = fillMenus(procedure);
  // An option stands in the open where the question speaks of it, as of a control.
  const asked = ({ name }) =>
    ALWAYS_SHOWN.includes(name) ||
    (procedure.options.some((own) => own.name === name) && question.text.includes(name)) ||
    (name === "order" && procedure.trend);
  const fieldOf = (option) => {
    const unnamed = setup.reading_options.includes(option) ? "detect" : "default";
    const usual = option.name === "adjust" ? procedure.adjustment : unnamed;
    return field(form, { ...option, usual }, values[option.name], placeholderOf(option));
  };
  const all = [...procedure.options, ...setup.reading_options];
  byId("main-options").replaceChildren(...all.filter(asked).map(fieldOf));
  for (const [id, options] of [
    ["procedure-options", procedure.options],
    ["reader-options", setup.reading_options],
  ]) {
    const [details, rest] = [byId(id).parentElement, options.filter((option) => !asked(option))];
    byId(id).replaceChildren(...rest.map(fieldOf));
    details.hidden = !rest.length;
    details.open ||= rest.some(({ name }) => name in values);
  }
  clearErrors(form);
  if (form.contains(byId(focused))) byId(focused).focus();
}

/** Where a refusal advises an option, its field comes into view. */
export function revealAdvice(message) {
  for (const input of form.querySelectorAll("details [name]")) {
    if (message.includes(`${input.name}=`)) input.closest("details").open = true;
  }
}

/** A procedure may answer several questions, so the chosen one stays where it can. */
function fillMenus(procedure) {
  const fits = (question) => answers(question).includes(procedure.name);
  const question = [chosenQuestion(), ...setup.questions].find(fits);
  const group = (label, names) =>
    element(
      "optgroup",
      { label },
      ...names.map((name) => element("option", { value: name }, procedureNamed(name).title)),
    );
  byId("question").selectedIndex = setup.questions.indexOf(question);
  byId("question").title = question.text;
  byId("procedure").replaceChildren(
    ...Object.entries(question.advised).map(([name, data]) => group(`For ${data}`, [name])),
    ...[...new Set(question.others.map((name) => procedureNamed(name).kind))].map((kind) =>
      group(
        `Others: ${kind}`,
        question.others.filter((name) => procedureNamed(name).kind === kind),
      ),
    ),
  );
  byId("procedure").value = procedure.name;
  const data = question.advised[procedure.name];
  byId("procedure-hint").textContent = data ? sentence(`for ${data}`) : procedure.warning;
  return question;
}

/** Elsewhere a placeholder is the default, so a mere example says that it is one. */
const placeholderOf = ({ example, description }) =>
  !example || description.includes(`${example} by default`) ? example : `e.g. ${example}`;
