// What is shown. It lives in the URL's fragment, so a link opens the same view, or the same case.

/** @type {Filter[]} */
const FILTERS = ["q", "status", "lang", "impl", "tag", "rule"];
const NO_FILTERS = { q: "", status: "", lang: "", impl: "", tag: "", rule: "" };
const NO_CASE = { case: "", in: "", on: "" };

/** @returns {State} */
function readState() {
  const blank = { view: "", ...NO_FILTERS, ...NO_CASE };
  const given = [...new URLSearchParams(location.hash.slice(1))].filter(([key]) => Object.hasOwn(blank, key));
  return { ...blank, ...Object.fromEntries(given) };
}

const state = readState();

/** @type {(change: Partial<State>) => string} */
function link(change) {
  return `#${new URLSearchParams(Object.entries({ ...state, ...change }).filter(([, value]) => value))}`;
}

/** @type {(item: Case, column: number) => Partial<State>} */
function opening(item, column) {
  return { case: idOf(item), in: item.language.id, on: item.language.implementations[column] };
}

/**
 * Changes the state; a step that is not worth a press of Back replaces the one before.
 * @type {(change: Partial<State>, how?: "push" | "replace") => void}
 */
function go(change, how = "push") {
  const url = new URL(link(change), location.href);
  if (how === "push") history.pushState(null, "", url);
  else history.replaceState(null, "", url);
  show();
}

function isFiltered() {
  return FILTERS.some((filter) => state[filter]);
}

/** @returns {Slice[]} */
function filteredSlices() {
  return languages.filter((language) => !state.lang || language.id === state.lang).map(sliceOf);
}

/** @type {(language: Language) => Slice} */
function sliceOf(language) {
  const columns = language.implementations.flatMap((name, column) => (!state.impl || name === state.impl ? [column] : []));
  const searches = state.q.toLowerCase().split(/\s+/).filter(Boolean).map((term) => search(term, language));
  const cases = language.cases.filter(
    (item) =>
      columns.some((column) => item.statuses[column]) &&
      (!state.tag || item.tags.includes(state.tag)) &&
      (!state.rule || item.rules.includes(state.rule)) &&
      searches.every((finds) => finds(item)),
  );
  return { language, columns, counted: cases, listed: cases.filter((item) => hasStatus(item, columns)) };
}

/**
 * In the view by rule, a term also finds the cases of a rule whose text has it.
 * @type {(term: string, language: Language) => (item: Case) => boolean}
 */
function search(term, language) {
  const texts = state.view === "rules" ? [...language.rules] : [];
  const rules = new Set(texts.filter(([, text]) => text.toLowerCase().includes(term)).map(([id]) => id));
  return (item) => wordsOf(item).includes(term) || item.rules.some((rule) => rules.has(rule));
}

/** @type {(item: Case, columns: number[]) => boolean} */
function hasStatus(item, columns) {
  if (state.status === "failing") return fails(item, columns);
  return !state.status || columns.some((column) => item.statuses[column]?.name === state.status);
}
