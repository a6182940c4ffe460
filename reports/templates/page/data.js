// The run, unpacked.

/** @type {Packed} */
const packed = JSON.parse(byId("data", HTMLScriptElement).text);
/** @type {Status[]} */
const statuses = packed.statuses.map(([name, tone]) => ({ name, tone }));
const languages = packed.languages.map(unpackLanguage);

/** @type {(language: PackedLanguage) => Language} */
function unpackLanguage({ id, implementations, rules, cases }) {
  /** @type {Language} */
  const language = { id, implementations, rules: new Map(), cases: [] };
  // The language's own text comes first, and wins over a common rule's.
  for (const [rule, text] of rules) if (!language.rules.has(rule)) language.rules.set(rule, text);
  language.cases = cases.map((entry) => unpackCase(entry, language));
  return language;
}

/** @type {(entry: PackedCase, language: Language) => Case} */
function unpackCase([folder, name, digits, file, line, rules, tags, extra], language) {
  const named = (/** @type {number} */ index) => packed.names[index];
  return {
    language,
    folder: named(folder),
    name,
    statuses: digits.split("").map((digit) => statuses[Number(digit)]),
    file: named(file),
    line,
    rules: rules.map(named),
    tags: tags.map(named),
    extra,
  };
}

/** @type {(item: Case) => string} */
function idOf(item) {
  return item.folder + item.name;
}

/** @type {(item: Case, columns: number[]) => boolean} */
function fails(item, columns) {
  return columns.some((column) => item.statuses[column]?.tone === "bad" || item.statuses[column]?.name === "xpass");
}

/**
 * The implementation whose result says the most about a case.
 * @type {(item: Case, columns: number[]) => number}
 */
function worstColumn(item, columns) {
  const withTone = ["bad", "warn", "good", "idle"].map((tone) => columns.find((at) => item.statuses[at]?.tone === tone));
  return withTone.find((column) => column !== undefined) ?? item.statuses.findIndex(Boolean);
}

/** @type {(item: Case) => string} */
function wordsOf(item) {
  if (item.words === undefined) {
    const causes = item.extra?.evidence.flatMap((evidence) => [evidence?.reason, evidence?.cause]) ?? [];
    const words = [idOf(item), ...item.rules, ...item.tags, item.extra?.description, ...causes];
    item.words = words.join(" ").toLowerCase();
  }
  return item.words;
}
