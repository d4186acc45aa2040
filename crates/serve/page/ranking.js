// Finding classes by words, best first.

import { byFullName, classes } from "./catalogue.js";

let searchable;

function prepare(entry) {
  const humps = entry.name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [];
  const isExample = /\.(Examples?|Validation|UsersGuide|Obsolete|Internal)\./.test(entry.fullName);
  return {
    entry,
    name: entry.name.toLowerCase(),
    path: `.${entry.fullName.toLowerCase()}`,
    description: ` ${entry.description ?? ""}`.toLowerCase(),
    humps: humps.map((it) => it.toLowerCase()),
    initials: humps.map((it) => it[0].toLowerCase()).join(""),
    // Among equal matches: what is much used, near the top, and in the library itself.
    standing:
      Math.min(3 * Math.log2(1 + entry.uses), 15) -
      2 * entry.fullName.split(".").length -
      (isExample ? 12 : 0) -
      (entry.isDependency ? 20 : 0),
  };
}

/** 0 if the word is nowhere. */
function scoreOf({ name, path, description, humps, initials }, word) {
  const share = (20 * word.length) / name.length;
  if (name === word) return 110;
  if (word.includes(".") && path.endsWith(`.${word}`)) return 110;
  if (name.startsWith(word)) return 60 + share;
  if (humps.some((it) => it.startsWith(word))) return 50 + share;
  if (word.length > 1 && initials === word) return 45;
  if (name.includes(word)) return 30 + share;
  if (path.includes(`.${word}.`)) return 30;
  if (description.includes(` ${word}`)) return 24;
  if (path.includes(word)) return word.includes(".") ? 40 : 12;
  if (description.includes(word)) return 6;
  return word.includes(".") && hasInOrder(path, word.split(".")) ? 20 : 0;
}

/** So that `blocks.sine` finds `Modelica.Blocks.Sources.Sine`. */
function hasInOrder(path, parts) {
  let from = 0;
  return parts.every((part) => (from = path.indexOf(`.${part}`, from) + 1) > 0);
}

export const wordsOf = (text) => text.toLowerCase().split(/\s+/).filter(Boolean);

/** The classes that match every word of `text`. */
export function search(text) {
  searchable ??= classes.map(prepare);
  const words = wordsOf(text);
  const wholeName = words.join("").split(".").pop();
  const found = [];
  for (const candidate of searchable) {
    const scores = words.map((word) => scoreOf(candidate, word));
    if (scores.includes(0)) continue;
    const bonus = candidate.name === wholeName ? 60 : 0;
    const score = scores.reduce((sum, it) => sum + it, candidate.standing + bonus);
    found.push({ entry: candidate.entry, score });
  }
  found.sort((a, b) => b.score - a.score || byFullName(a.entry, b.entry));
  return found.map((it) => it.entry);
}
