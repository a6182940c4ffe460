// What `src/page/data.rs` writes into the page, and what the script makes of it.

/** The head of some text, and the number of bytes left out. */
type Excerpt = [string, number];

interface DiffRow {
  side: "both" | "expected" | "actual" | "gap";
  line: number;
  parts?: { text: string; changed?: boolean; escape?: boolean }[];
  note?: string;
}

interface Diff {
  summary: string;
  rows: DiffRow[];
}

interface Evidence {
  reason: string;
  cause: string;
  time: string;
  step: string | null;
  ending: string | null;
  diff: Diff | null;
  expected: Excerpt | null;
  expected_from: string | null;
  stdout: Excerpt | null;
  stderr: Excerpt | null;
  stderr_diff: Diff | null;
  expected_stderr: Excerpt | null;
  answers: [string, Excerpt | null, string | null][];
  rerun: string | null;
  reduce: string | null;
}

interface Extra {
  description: string | null;
  points: number;
  hidden: boolean;
  source: Excerpt | null;
  stdin: Excerpt | null;
  evidence: (Evidence | null)[];
}

type PackedCase = [
  folder: number,
  name: string,
  statuses: string,
  file: number,
  line: number,
  rules: number[],
  tags: number[],
  extra?: Extra,
];

interface PackedLanguage {
  id: string;
  implementations: string[];
  rules: [string, string][];
  cases: PackedCase[];
}

interface Packed {
  statuses: [string, Tone][];
  languages: PackedLanguage[];
  names: string[];
}

type Tone = "good" | "warn" | "bad" | "idle";

interface Status {
  name: string;
  tone: Tone;
}

interface Language {
  id: string;
  implementations: string[];
  rules: Map<string, string>;
  cases: Case[];
}

interface Case {
  language: Language;
  folder: string;
  name: string;
  /** For each implementation of its language. */
  statuses: (Status | undefined)[];
  file: string;
  line: number;
  rules: string[];
  tags: string[];
  extra: Extra | undefined;
  /** What a search looks in, once one has. */
  words?: string;
}

/** What the filters leave of a language. */
interface Slice {
  language: Language;
  /** The indexes of its implementations that are shown. */
  columns: number[];
  /** The cases that count in a share: those that every filter but the status lets through. */
  counted: Case[];
  listed: Case[];
}

/** A topic or a rule. */
interface Group {
  id: string;
  title: string;
  text: string;
  counted: Case[];
  listed: Case[];
}

type Filter = "q" | "status" | "lang" | "impl" | "tag" | "rule";
type State = Record<Filter | "view" | "case" | "in" | "on", string>;
type Child = Node | string | null | undefined | false;
