// One result, explained in one screen.

/** @type {(item: Case, column: number, controls?: { steps: Child, tabs: Child }) => HTMLElement} */
function caseView(item, column, controls) {
  const evidence = item.extra?.evidence[column];
  const { source, stdin, description } = item.extra ?? {};
  const given = [source && panel("Source", listing(source)), stdin && panel("Input", listing(stdin))];
  const rules = item.rules.length > 0 && el("ul", { class: "rules" }, ...item.rules.map((id) => ruleItem(id, item)));
  const help = [
    rules && panel("Rules", rules),
    evidence?.rerun && commandPanel("Run it again", evidence.rerun),
    evidence?.reduce && commandPanel("Shorten the program", evidence.reduce),
  ];
  const blocks = [given, evidence ? outputs(evidence) : [], help].map((panels) => el("div", {}, ...panels));
  return el(
    "article",
    { class: "case" },
    el("header", {}, el("div", {}, el("h2", {}, idOf(item)), el("p", { class: "muted" }, facts(item))), controls?.steps),
    description && el("p", {}, description),
    controls?.tabs,
    finding(item, column),
    el("div", { class: "columns" }, ...blocks),
  );
}

/** @type {(item: Case) => string} */
function facts({ language, file, line, tags, extra }) {
  const points = extra && extra.points !== 1 && counted(extra.points, "point");
  const place = file && line ? `${file}:${line}` : file;
  const labels = tags.length > 0 && `tags: ${tags.join(", ")}`;
  return [language.id, place, points, extra?.hidden && "hidden from students", labels].filter(Boolean).join(" · ");
}

/** @type {(item: Case, column: number) => Child} */
function finding(item, column) {
  const [status, evidence] = [item.statuses[column], item.extra?.evidence[column]];
  if (!status) return null;
  const title = `${statusLabel(status)} on ${item.language.implementations[column]}`;
  const step = evidence?.step && `step: ${evidence.step}`;
  const summary = (evidence?.diff ?? evidence?.stderr_diff)?.summary;
  const ended = evidence && status.name !== "skip" && [step, evidence.ending, evidence.time].filter(Boolean).join(" · ");
  return el(
    "div",
    { class: `finding notice ${status.tone}` },
    el("div", {}, el("strong", {}, evidence ? `${title}: ${evidence.reason}` : title), el("p", {}, summary)),
    el("span", { class: "muted" }, evidence ? ended : "A report keeps the source and output of failures only."),
  );
}

/** @type {(evidence: Evidence) => Child[]} */
function outputs({ diff, expected, expected_from, stdout, stderr, stderr_diff, expected_stderr, answers }) {
  return [
    diff && diffPanel("Difference in the output", diff, expected_from ?? "expected"),
    !diff && answers.length === 0 && stdout && panel("Output", listing(stdout)),
    ...answers.map(([names, text, ending]) =>
      panel(`Answer of ${names}`, listing(text), ending && el("span", { class: "chip idle" }, ending)),
    ),
    stderr_diff && diffPanel("Difference in standard error", stderr_diff, "expected"),
    stderr && panel("Standard error", listing(stderr)),
    diff && answers.length === 0 && expected && folded("Expected output", expected),
    diff && answers.length === 0 && stdout && folded("Actual output", stdout),
    stderr_diff && expected_stderr && folded("Expected standard error", expected_stderr),
  ];
}

/** @type {(title: string, diff: Diff, wanted: string) => HTMLElement} */
function diffPanel(title, diff, wanted) {
  const legend = [el("span", { class: "chip good" }, `− ${wanted}`), el("span", { class: "chip bad" }, "+ actual")];
  return panel(title, lines("lines diff", diff.rows.flatMap(diffRow)), ...legend);
}

/** @type {(title: string, body: Child, ...tools: Child[]) => HTMLElement} */
function panel(title, body, ...tools) {
  return el("section", { class: "panel" }, el("div", {}, el("h3", { class: "eyebrow" }, title), ...tools), body);
}

/** @type {(title: string, text: Excerpt) => HTMLElement} */
function folded(title, text) {
  return el("details", { class: "panel" }, el("summary", { class: "eyebrow" }, title), listing(text));
}

/** @type {(classes: string, rows: Child[]) => HTMLElement} */
function lines(classes, rows) {
  return el("div", { class: classes }, ...rows);
}

/**
 * Numbered lines. What we say about them is a paragraph, which has no number and is set in another type.
 * @type {(excerpt: Excerpt | null) => HTMLElement}
 */
function listing(excerpt) {
  if (!excerpt) return el("p", { class: "muted" }, "Nothing was printed.");
  const [text, omitted] = excerpt;
  const rows = text.replace(/\n$/, "").split("\n");
  const numbered = rows.map((row, index) => el("div", { "data-line": String(index + 1) }, el("span", {}, row)));
  return lines("lines", [...numbered, omitted > 0 && el("p", {}, `cut: ${counted(omitted, "more byte")}`)]);
}

/** @type {(row: DiffRow) => Child[]} */
function diffRow({ side, line, parts = [], note }) {
  const [tone, sign] = side === "expected" ? ["good", "−"] : side === "actual" ? ["bad", "+"] : ["", " "];
  const text = parts.map((part) => el(part.changed ? "mark" : "span", part.escape ? { class: "escape" } : {}, part.text));
  const content = el("div", { class: tone, "data-line": `${line} ${sign}` }, el("span", {}, ...text));
  return [side !== "gap" && content, note && el("p", {}, note)];
}

/** @type {(id: string, item: Case) => HTMLElement} */
function ruleItem(id, { language }) {
  const href = link({ ...NO_FILTERS, ...NO_CASE, view: "rules", lang: language.id, rule: id });
  return el("li", { class: "prose" }, el("a", { href }, id), " ", ...prose(language.rules.get(id) ?? ""));
}

/** @type {(title: string, command: string) => HTMLElement} */
function commandPanel(title, command) {
  const text = el("pre", { class: "command" }, command);
  // Where the clipboard is refused, the command is left selected.
  const copy = async () => {
    getSelection()?.selectAllChildren(text);
    const copied = await navigator.clipboard?.writeText(command).then(() => true, () => false);
    copier.textContent = copied ? "Copied" : "Selected: press Ctrl+C";
  };
  const copier = button({ class: "link" }, copy, "Copy");
  return panel(title, text, copier);
}
