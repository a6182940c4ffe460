// Topics or rules by implementations, opening into cases. Rows are made a page at a time, whatever the run's size.

const PAGE = 150;
/** A filter that leaves no more cases than this opens their groups. */
const FEW = 40;

/** @type {(slices: Slice[]) => HTMLElement[]} */
function matrices(slices) {
  const found = slices.filter((slice) => slice.listed.length > 0);
  const open = isFiltered() && found.reduce((sum, slice) => sum + slice.listed.length, 0) <= FEW;
  if (found.length === 0) return [el("p", { class: "card empty" }, "No case matches.")];
  const ordered = failingFirst(found, ({ listed, columns }) => listed.some((item) => fails(item, columns)));
  return ordered.map((slice) => el("div", { class: "card matrix" }, matrix(slice, open || Boolean(state.rule))));
}

/** @type {(slice: Slice, open: boolean) => HTMLElement} */
function matrix(slice, open) {
  const { language, columns } = slice;
  const names = [language.id, ...columns.map((column) => language.implementations[column])];
  const table = el("table", {}, el("thead", {}, el("tr", {}, ...names.map((name) => el("th", { scope: "col" }, name)))));
  if (state.view === "cases") {
    const body = table.appendChild(el("tbody", {}));
    appendPages(body, casesInOrder(slice.listed, columns), (item) => caseRow(item, columns, idOf(item)), "case");
  } else {
    const groups = state.view === "rules" ? rulesOf(slice) : topicsOf(slice);
    const ordered = failingFirst(groups, (group) => group.listed.some((item) => fails(item, columns)));
    appendPages(table, ordered, (group) => groupBody(group, columns, open), state.view === "rules" ? "rule" : "topic");
  }
  return table;
}

/** @type {<T>(items: T[], isFailing: (item: T) => boolean) => T[]} */
function failingFirst(items, isFailing) {
  return items.filter(isFailing).concat(items.filter((item) => !isFailing(item)));
}

/** @type {(cases: Case[], columns: number[]) => Case[]} */
function casesInOrder(cases, columns) {
  return failingFirst(cases, (item) => fails(item, columns));
}

/** @type {(slice: Slice) => Group[]} */
function topicsOf(slice) {
  const prefix = `${slice.language.id}/`;
  const title = (/** @type {string} */ folder) => folder.slice(folder.startsWith(prefix) ? prefix.length : 0, -1);
  const groups = gather(slice, (item) => [item.folder], []).filter((group) => group.listed.length > 0);
  return groups.map((group) => ({ ...group, title: title(group.id) || "(top level)" }));
}

/** @type {(slice: Slice) => Group[]} */
function rulesOf(slice) {
  const { rules } = slice.language;
  const groups = gather(slice, (item) => (state.rule ? [state.rule] : item.rules.length ? item.rules : [""]), rules.keys());
  const shown = groups.filter((group) => group.listed.length > 0 || !isFiltered());
  return shown.map((group) => ({ ...group, title: group.id || "(no rule)", text: rules.get(group.id) ?? "" }));
}

/** @type {(slice: Slice, idsOf: (item: Case) => string[], known: Iterable<string>) => Group[]} */
function gather(slice, idsOf, known) {
  /** @type {Map<string, Group>} */
  const groups = new Map();
  const groupOf = (/** @type {string} */ id) => {
    const group = groups.get(id) ?? { id, title: id, text: "", counted: [], listed: [] };
    groups.set(id, group);
    return group;
  };
  for (const id of known) groupOf(id);
  for (const item of slice.counted) for (const id of idsOf(item)) groupOf(id).counted.push(item);
  for (const item of slice.listed) for (const id of idsOf(item)) groupOf(id).listed.push(item);
  return [...groups.values()];
}

/** @type {<T>(parent: HTMLElement, items: T[], draw: (item: T) => HTMLElement, noun: string) => void} */
function appendPages(parent, items, draw, noun) {
  parent.append(...items.slice(0, PAGE).map(draw));
  const rest = items.slice(PAGE);
  if (rest.length === 0) return;
  const showMore = () => {
    const last = holder.previousElementSibling;
    holder.remove();
    appendPages(parent, rest, draw, noun);
    last?.nextElementSibling?.querySelector(/** @type {"a"} */ ("a, button"))?.focus();
  };
  const more = button({ class: "link" }, showMore, `Show more (${counted(rest.length, noun)} left)`);
  const row = el("tr", { class: "more" }, el("td", { colspan: "1000" }, more));
  const holder = parent instanceof HTMLTableElement ? el("tbody", {}, row) : row;
  parent.append(holder);
}

/** @type {(group: Group, columns: number[], open: boolean) => HTMLElement} */
function groupBody(group, columns, open) {
  const opener = el("button", { type: "button", "aria-expanded": "false" }, group.title);
  const title = el("th", { scope: "row" }, opener, group.text && el("p", { class: "prose" }, ...prose(group.text)));
  const row = el("tr", { class: "group" }, title, ...columns.map((column) => el("td", {}, share(group.counted, column))));
  const body = el("tbody", {}, row);
  const toggle = () => {
    const closed = opener.ariaExpanded === "false";
    opener.ariaExpanded = String(closed);
    while (row.nextSibling) row.nextSibling.remove();
    if (closed) appendPages(body, casesInOrder(group.listed, columns), (item) => memberRow(item, columns), "case");
  };
  if (group.listed.length === 0) opener.setAttribute("disabled", "");
  else onRowClick(row, toggle);
  if (open) toggle();
  return body;
}

/**
 * The whole row is a target for the pointer, except while text in it is being selected.
 * @type {(row: HTMLElement, action: () => void) => void}
 */
function onRowClick(row, action) {
  row.dataset.opens = "";
  row.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element) || target.closest("a")) return;
    if (target.closest("button") || getSelection()?.isCollapsed) action();
  });
}

/**
 * How many of these cases an implementation passes.
 * @type {(cases: Case[], column: number) => HTMLElement}
 */
function share(cases, column) {
  const sizes = { good: 0, warn: 0, bad: 0, idle: 0 };
  for (const status of cases.map((item) => item.statuses[column])) {
    if (status) sizes[status.name === "xpass" ? "good" : status.tone] += 1;
  }
  const judged = sizes.good + sizes.warn + sizes.bad;
  if (judged === 0) return el("span", { class: "share idle" }, el("span", {}, sizes.idle ? "– skipped" : "– no case"));
  const tone = sizes.bad ? "bad" : sizes.warn ? "warn" : "good";
  const parts = Object.entries(sizes).filter(([name, size]) => size && name !== "idle");
  return el(
    "span",
    { class: `share ${tone}`, title: `${sizes.good} of ${counted(judged, "case")} pass` },
    el("span", {}, `${SIGNS[tone]} ${sizes.good}/${judged}`),
    el("span", { class: "bar" }, ...parts.map(([name, size]) => el("i", { class: name, style: `flex: ${size}` }))),
  );
}

/** @type {(item: Case, columns: number[]) => HTMLElement} */
function memberRow(item, columns) {
  const row = caseRow(item, columns, state.view === "rules" ? idOf(item) : item.name);
  row.classList.add("member");
  return row;
}

/** @type {(item: Case, columns: number[], label: string) => HTMLElement} */
function caseRow(item, columns, label) {
  const worst = worstColumn(item, columns);
  const cause = item.extra?.evidence[worst]?.cause;
  const name = el("a", { href: link(opening(item, worst)) }, label);
  const title = el("th", { scope: "row" }, name, cause && el("span", { class: "cause" }, cause));
  const row = el("tr", { class: "result" }, title, ...columns.map((column) => el("td", {}, statusChip(item, column))));
  onRowClick(row, () => go(opening(item, worst)));
  return row;
}

/**
 * Out of the tab order: the case's name opens the same dialog.
 * @type {(item: Case, column: number) => Child}
 */
function statusChip(item, column) {
  const status = item.statuses[column];
  if (!status) return null;
  return el("a", { class: `chip ${status.tone}`, href: link(opening(item, column)), tabindex: "-1" }, statusLabel(status));
}
