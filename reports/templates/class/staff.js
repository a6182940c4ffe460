// Sorting and searching the tables of the staff page, which is whole without them.

const collator = new Intl.Collator(undefined, { numeric: true });

/** @type {(a: HTMLTableCellElement, b: HTMLTableCellElement) => number} */
function compareCells(a, b) {
  if (a.dataset.value !== undefined) return Number(a.dataset.value) - Number(b.dataset.value);
  return collator.compare(a.textContent ?? "", b.textContent ?? "");
}

/** @type {(table: HTMLTableElement, heading: HTMLTableCellElement) => void} */
function sortBy(table, heading) {
  const direction = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of table.rows[0].cells) other.ariaSort = null;
  heading.ariaSort = direction === 1 ? "ascending" : "descending";
  const [body, column] = [table.tBodies[0], heading.cellIndex];
  body.append(...[...body.rows].sort((a, b) => direction * compareCells(a.cells[column], b.cells[column])));
}

/** @type {(table: HTMLTableElement) => void} */
function makeSortable(table) {
  for (const heading of table.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sortBy(table, heading));
    heading.append(button);
  }
}

/**
 * Hides the same submissions in every table. Each row starts with the link to its student's page.
 * @type {(tables: HTMLTableElement[], text: string) => void}
 */
function showOnly(tables, text) {
  /** @type {(row: HTMLTableRowElement) => string | undefined} */
  const pageOf = (row) => row.querySelector("a")?.href;
  /** @type {(row: HTMLTableRowElement) => boolean} */
  const fits = (row) => `${row.cells[0].textContent} ${row.cells[4].textContent}`.toLowerCase().includes(text);
  const wanted = new Set([...tables[0].tBodies[0].rows].filter(fits).map(pageOf));
  for (const row of tables.flatMap((table) => [...table.tBodies[0].rows])) row.hidden = !wanted.has(pageOf(row));
}

const tables = [...document.querySelectorAll("table")];
tables.forEach(makeSortable);
for (const search of document.querySelectorAll("input")) {
  search.hidden = false;
  search.addEventListener("input", () => showOnly(tables, search.value.trim().toLowerCase()));
}
