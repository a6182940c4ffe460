// Building elements. Text only ever enters the page as a text node.

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 * @returns {HTMLElement}
 */
function el(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function byId(id, kind) {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`the page has no #${id}`);
}

/** @type {(attributes: Record<string, string>, action: () => void, ...children: Child[]) => HTMLElement} */
function button(attributes, action, ...children) {
  const element = el("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", action);
  return element;
}

/**
 * A rule's Markdown, of which code spans and emphasis are honoured, and links give their text.
 * @type {(markdown: string) => (Node | string)[]}
 */
function prose(markdown) {
  const nodes = [];
  let end = 0;
  for (const match of markdown.matchAll(/(`+)(.+?)\1(?!`)|\*{1,2}([^*`\s](?:[^*`]*[^*`\s])?)\*{1,2}|\[([^\]`]+)\]\([^)]*\)/g)) {
    const [whole, , code, stressed, label] = match;
    nodes.push(markdown.slice(end, match.index), label ?? (code ? el("code", {}, code) : el("em", {}, stressed)));
    end = match.index + whole.length;
  }
  return [...nodes, markdown.slice(end)];
}

const numbers = new Intl.NumberFormat("en");

/** @type {(number: number, noun: string) => string} */
function counted(number, noun) {
  return `${numbers.format(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/** @type {Record<Tone, string>} */
const SIGNS = { good: "✓", warn: "!", bad: "✗", idle: "–" };

/** @type {(status: Status) => string} */
function statusLabel(status) {
  return `${SIGNS[status.tone]} ${status.name}`;
}
