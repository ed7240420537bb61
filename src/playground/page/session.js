// The state of the page: the program, its language, the view and its fields.

import * as address from "./address.js";
import { request } from "./api.js";
import { tabs } from "./controls.js";
import { inBrief, refused } from "./diagnostics.js";
import { byId, fill } from "./dom.js";
import * as drafts from "./drafts.js";
import * as editor from "./editor.js";
import { Panel } from "./panel.js";
import { isOutdated, suggestions } from "./suggestions.js";
import * as syntax from "./syntax.js";
import { automaton } from "./views/automaton.js";
import { claims } from "./views/claims.js";
import { compare } from "./views/compare.js";
import { run } from "./views/run.js";
import { traces } from "./views/traces.js";
import { types } from "./views/types.js";

const FIRST_EXAMPLE = "swap.sci";
/** The milliseconds without a keystroke after which the program is checked and kept. */
const PAUSE = 200;

export const catalogue = await request("catalogue").catch((error) => {
  fill(byId("health"), refused(error));
  throw error;
});
const views = { types, run, traces, automaton, compare, claims: claims(open) };
const panels = new Map(Object.entries(views).map(([name, view]) => [name, new Panel(name, view)]));
export let shown = "types";
export const panel = () => panels.get(shown);
let checking = new AbortController();
/** What the program declared when it last had no errors. */
let declared = [];
/** The number of the draft, once the program has been edited. */
let draft = null;
let saving = null;

/** `{ run: { term } }` as `{ "run.term": term }`. */
const flattened = (byView) =>
  Object.fromEntries(
    byView.flatMap(([view, fields]) => Object.entries(fields).map(([name, it]) => [`${view}.${name}`, it])),
  );
const fields = () => flattened([...panels].map(([name, it]) => [name, it.values]));
/** What the address need not hold. */
const blank = { ...fields(), timeout: "", basic: "false" };

export function save(options) {
  clearTimeout(saving);
  saving = null;
  const [lang, timeout, basic] = [byId("lang").value, byId("timeout").value, String(byId("basic").checked)];
  const whole = { lang, view: shown, timeout, basic, ...fields() };
  const changed = Object.entries(whole).filter(([key, value]) => value !== blank[key]);
  const state = { ...Object.fromEntries(changed), source: editor.text() };
  address.write(state, options);
  if (draft) drafts.keep({ ...state, draft });
}

/** Saves what is waiting to be. */
export const settle = () => saving && save();

export function show(name) {
  shown = name;
  for (const tab of tabs) {
    const isShown = tab.dataset.view === name;
    Object.assign(tab, { ariaSelected: isShown, tabIndex: isShown ? 0 : -1 });
    panels.get(tab.dataset.view).element.hidden = !isShown;
  }
  panel().askIfStale();
}

function open(name, values) {
  panels.get(name).values = values;
  show(name);
  panel().fields[0].focus();
  save();
}

export function useLanguage(lang) {
  const language = catalogue.languages.find((it) => it.lang === lang) ?? catalogue.languages[0];
  byId("lang").value = document.body.dataset.lang = language.lang;
  syntax.useKeywords(language.keywords);
  const strategies = language.strategies.map((it) => new Option(it));
  fill(document.querySelector("[name=strategy]"), new Option("default", ""), strategies);
}

/** After a paste, the views must not go on asking about the last program. */
function follow({ givens, definitions }) {
  const names = [...givens, ...definitions].map((it) => it.name);
  const gone = new Set(declared);
  for (const name of names) gone.delete(name);
  declared = names;
  for (const [name, values] of Object.entries(suggestions(editor.text()))) {
    const view = panels.get(name);
    if (!isOutdated(view.values, gone) || view.form.contains(document.activeElement)) continue;
    view.values = values;
    if (name === shown) view.ask();
    save();
  }
}

/** Checks the program once the typing has paused, unless it goes on. */
async function check(pause) {
  checking.abort();
  const { signal } = (checking = new AbortController());
  await new Promise((resume) => setTimeout(resume, pause));
  if (signal.aborted) return;
  try {
    const checked = await request("check", editor.subject(), signal);
    editor.mark(checked.diagnostics);
    fill(byId("health"), inBrief(checked));
    fill(byId("names"), checked.definitions.slice(0, 200).map((it) => new Option(it.name)));
    if (!checked.diagnostics.some((it) => it.kind === "syntax")) follow(checked);
    if (shown === "types") panel().askIfStale();
  } catch (error) {
    if (!signal.aborted) fill(byId("health"), refused(error));
  }
}

export function edited() {
  for (const it of panels.values()) it.invalidate();
  byId("example").value = "";
  draft ??= String(Date.now());
  clearTimeout(saving);
  saving = setTimeout(save, PAUSE);
  check(PAUSE);
}

/** A state names an `example`, or holds its own `source`. With neither, the last draft is taken up. */
export function load(state) {
  clearTimeout(saving);
  saving = null;
  if (!Object.keys(state).length) state = drafts.all()[0] ?? {};
  if (state.source == null) {
    const named = (path) => catalogue.examples.find((it) => it.path === path);
    const { lang, source } = named(state.example) ?? named(FIRST_EXAMPLE);
    state = { view: "compare", lang, ...state, source };
  }
  const isAsked = (view) => ["term", "left"].some((it) => `${view}.${it}` in state);
  state = { ...flattened(Object.entries(suggestions(state.source)).filter(([it]) => !isAsked(it))), ...state };
  draft = drafts.all().find((it) => it.source === state.source)?.draft;
  declared = [];
  useLanguage(state.lang);
  editor.load(state.source);
  byId("example").value = catalogue.examples.find((it) => it.source === state.source)?.path ?? "";
  byId("timeout").value = state.timeout ?? "";
  byId("basic").checked = state.basic === "true";
  for (const [name, view] of panels) {
    view.values = Object.fromEntries(view.fields.map((it) => [it.name, state[`${name}.${it.name}`]]));
    view.answer.replaceChildren();
  }
  show(panels.has(state.view) ? state.view : "types");
  check(0);
}
