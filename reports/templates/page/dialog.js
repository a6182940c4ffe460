// The open case, and stepping from one failure to the next.

const dialog = byId("case", HTMLDialogElement);

/** @type {(slices: Slice[]) => [Case, number][]} */
function failuresIn(slices) {
  return slices.flatMap(({ listed, columns }) =>
    listed.filter((item) => fails(item, columns)).map((item) => /** @type {[Case, number]} */ ([item, worstColumn(item, columns)])),
  );
}

/** @returns {Case | undefined} */
function openCase() {
  const candidates = state.case ? languages.filter((language) => !state.in || language.id === state.in) : [];
  return candidates.flatMap((language) => language.cases.find((item) => idOf(item) === state.case) ?? [])[0];
}

/** @type {(failures: [Case, number][]) => void} */
function showDialog(failures) {
  if (!state.case) {
    dialog.close();
    return;
  }
  const focused = dialog.contains(document.activeElement) && document.activeElement?.id;
  const item = openCase();
  dialog.replaceChildren(item ? openView(item, failures) : missingView());
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  ((focused && document.getElementById(focused)) || dialog).focus();
}

/** @type {(item: Case, failures: [Case, number][]) => HTMLElement} */
function openView(item, failures) {
  const named = item.language.implementations.indexOf(state.on);
  const column = item.statuses[named] ? named : worstColumn(item, [...item.statuses.keys()]);
  return caseView(item, column, { steps: steps(item, failures), tabs: tabs(item, column) });
}

function missingView() {
  const title = el("div", {}, el("h2", {}, state.case), el("p", {}, "This report has no such case."));
  return el("article", { class: "case" }, el("header", {}, title, el("nav", {}, closer())));
}

function closer() {
  return button({ id: "close", title: "Close (Esc)" }, () => go(NO_CASE), "Close");
}

/** @type {(item: Case, failures: [Case, number][]) => HTMLElement} */
function steps(item, failures) {
  const at = failures.findIndex(([failure]) => failure === item);
  /** @type {(id: string, by: number, title: string, sign: string) => HTMLElement} */
  const step = (id, by, title, sign) => {
    const target = failures[(at + by + failures.length) % failures.length];
    return button({ id, title, "aria-label": title }, () => go(opening(...target), "replace"), sign);
  };
  if (at < 0 || failures.length < 2) return el("nav", {}, closer());
  const place = el("span", { class: "muted" }, `${numbers.format(at + 1)} of ${counted(failures.length, "failure")}`);
  return el("nav", {}, place, step("previous", -1, "Previous failure (k)", "←"), step("next", 1, "Next failure (j)", "→"), closer());
}

/** @type {(item: Case, current: number) => Child} */
function tabs(item, current) {
  const choices = item.statuses.map((status, column) => {
    const attributes = { id: `on-${column}`, "aria-pressed": String(column === current) };
    const choose = () => go(opening(item, column), "replace");
    const name = `${item.language.implementations[column]} `;
    return status && button(attributes, choose, name, el("b", { class: status.tone }, statusLabel(status)));
  });
  return choices.filter(Boolean).length > 1 && el("div", { class: "switch", role: "group", "aria-label": "Implementation" }, ...choices);
}

dialog.addEventListener("close", () => {
  if (state.case && !dialog.open) go(NO_CASE);
});
dialog.addEventListener("mousedown", (event) => {
  const { left, top, width, height } = dialog.getBoundingClientRect();
  const [x, y] = [event.clientX - left, event.clientY - top];
  if (x < 0 || y < 0 || x > width || y > height) go(NO_CASE);
});
