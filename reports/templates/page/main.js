// The controls, and drawing the page from the state.

const PRINTED_FAILURES = 100;
const searchBox = byId("q", HTMLInputElement);
const viewButtons = [...byId("views", HTMLElement).querySelectorAll("button")];
const menus = /** @type {const} */ (["status", "lang", "impl", "tag"]).map((filter) => ({
  filter,
  menu: byId(filter, HTMLSelectElement),
}));

/** The matrix is kept while cases open and close, and with it what is unfolded and where the focus returns. */
let drawn = { link: "", failures: /** @type {[Case, number][]} */ ([]) };

function show() {
  Object.assign(state, readState());
  if (drawn.link !== link(NO_CASE)) {
    const slices = filteredSlices();
    drawn = { link: link(NO_CASE), failures: failuresIn(slices) };
    byId("matrix", HTMLElement).replaceChildren(...matrices(slices));
    showControls(slices);
  }
  showDialog(drawn.failures);
}

/** @type {(slices: Slice[]) => void} */
function showControls(slices) {
  if (searchBox.value !== state.q) searchBox.value = state.q;
  for (const view of viewButtons) view.ariaPressed = String(view.value === state.view);
  for (const { filter, menu } of menus) {
    menu.value = state[filter];
    menu.classList.toggle("set", Boolean(state[filter]));
  }
  const all = counted(languages.reduce((sum, language) => sum + language.cases.length, 0), "case");
  const listed = numbers.format(slices.reduce((sum, slice) => sum + slice.listed.length, 0));
  const found = isFiltered() ? `${listed} of ${all}${state.rule && `, with the rule ${state.rule}`}` : all;
  byId("found", HTMLElement).textContent = `${found}; ${numbers.format(drawn.failures.length)} with a failure.`;
  byId("clear", HTMLElement).hidden = !isFiltered();
}

function fillMenus() {
  const cases = languages.flatMap((language) => language.cases);
  const occurring = new Set(cases.flatMap((item) => item.statuses));
  const choices = {
    status: statuses.filter((status) => occurring.has(status)).map((status) => status.name),
    lang: languages.map((language) => language.id),
    impl: [...new Set(languages.flatMap((language) => language.implementations))],
    tag: [...new Set(cases.flatMap((item) => item.tags))].sort(),
  };
  for (const { filter, menu } of menus) {
    for (const choice of choices[filter]) menu.add(new Option(choice, choice));
    menu.hidden = choices[filter].length < (filter === "lang" || filter === "impl" ? 2 : 1);
    menu.addEventListener("change", () => go({ [filter]: menu.value }));
  }
}

function listenToControls() {
  for (const view of viewButtons) view.addEventListener("click", () => go({ view: view.value }));
  searchBox.addEventListener("input", () => go({ q: searchBox.value }, "replace"));
  byId("clear", HTMLElement).addEventListener("click", () => go(NO_FILTERS));
  document.getElementById("more-advice")?.addEventListener("click", () => {
    byId("advice", HTMLElement).classList.add("all");
    byId("more-advice", HTMLElement).remove();
  });
}

function offerThemes() {
  const toggle = byId("theme", HTMLElement);
  let dark = matchMedia("(prefers-color-scheme: dark)").matches;
  const label = () => (toggle.textContent = dark ? "Light" : "Dark");
  toggle.addEventListener("click", () => {
    dark = !dark;
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    label();
  });
  toggle.hidden = false;
  label();
}

/** @type {(event: KeyboardEvent) => void} */
function onKey(event) {
  const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (typing || event.ctrlKey || event.metaKey || event.altKey) return;
  if (dialog.open) {
    const step = { j: "next", ArrowRight: "next", k: "previous", ArrowLeft: "previous" }[event.key];
    if (step) document.getElementById(step)?.click();
  } else if (event.key === "/") {
    event.preventDefault();
    searchBox.focus();
  } else if (event.key === "j" && drawn.failures.length > 0) {
    go(opening(...drawn.failures[0]));
  }
}

/** A link that filters the matrix may be a screen above it. */
function onLink() {
  const before = drawn.link;
  show();
  if (drawn.link !== before && isFiltered() && !state.case) byId("browser", HTMLElement).scrollIntoView();
}

/** Paper has no dialog, so the failures that the filters leave are set out after the matrix. */
function onPrint() {
  const views = drawn.failures.slice(0, PRINTED_FAILURES).map(([item, column]) => caseView(item, column));
  for (const view of views) view.classList.add("card");
  const rest = drawn.failures.length - views.length;
  const note = rest > 0 ? `Not printed: ${counted(rest, "more failure")}. Filter the page to choose.` : "";
  byId("printed", HTMLElement).replaceChildren(...views, note);
}

for (const text of document.querySelectorAll(".advice .prose")) text.replaceChildren(...prose(text.textContent ?? ""));
fillMenus();
listenToControls();
offerThemes();
addEventListener("keydown", onKey);
addEventListener("hashchange", onLink);
addEventListener("beforeprint", onPrint);
addEventListener("afterprint", () => byId("printed", HTMLElement).replaceChildren());
// A page without a single result has only its notices.
byId("browser", HTMLElement).hidden = !document.querySelector(".language");
show();
