// Every class in brief, loaded once: enough for the tree, the search and the drawing.

import { select } from "./sparql.js";

export const SCHEME = "modelica:/";

const CLASSES = `SELECT * {
  ?iri mo:fullName ?fullName ; mo:name ?name ; mo:kind ?kind .
  OPTIONAL { ?iri mo:description ?description }
  OPTIONAL { ?iri mo:declaredIn ?outer }
  OPTIONAL { ?iri mo:file ?file }
  OPTIONAL { ?iri mo:line ?line }
  OPTIONAL { ?iri mo:version ?version }
}`;
const BASES = "SELECT * { ?iri mo:extends ?base }";
const USES = "SELECT ?iri (COUNT(*) AS ?count) { ?user mo:uses ?iri } GROUP BY ?iri";
const DEPENDENCIES = "SELECT * { ?iri a mo:Dependency }";
const PARTIAL = 'SELECT * { ?iri mo:prefix "partial" }';

const byIri = new Map();
const byName = new Map();
/** The classes that the graph describes. */
export const classes = [];
/** Those of them that are in no other. */
export const roots = [];

export const alphabetically = new Intl.Collator("en", { numeric: true }).compare;
export const byFullName = (a, b) => alphabetically(a.fullName, b.fullName);

export function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** One that is only referred to, such as `Real`, has no `kind`. */
export function classAt(iri) {
  if (!byIri.has(iri)) {
    const name = iri.startsWith(SCHEME) ? decoded(iri.slice(SCHEME.length)) : iri;
    byIri.set(iri, { iri, name, fullName: name, children: [], bases: [], heirs: [], uses: 0 });
  }
  return byIri.get(iri);
}

export const classNamed = (fullName) => byName.get(fullName);

/** Its full name without its own. */
export const placeOf = (entry) => entry.fullName.slice(0, -entry.name.length - 1);

/** From its library inwards, with itself. */
export function pathTo(entry) {
  const path = new Set();
  for (let it = entry; it && !path.has(it); it = it.parent) path.add(it);
  return [...path].reverse();
}

/** All that `step` leads to from `start`, however far. */
export function reachable(start, step) {
  const found = new Set(step(start));
  for (const entry of found) step(entry).forEach((it) => found.add(it));
  found.delete(start);
  return found;
}

/** The graph does not hold `package.order`, so only the classes of one file keep their order. */
function inReadingOrder(a, b) {
  const guide = (it) => (it.name === "UsersGuide" ? 0 : 1);
  const line = (it) => (it.file && it.file === it.parent.file ? Number(it.line) : 0);
  return guide(a) - guide(b) || line(a) - line(b) || alphabetically(a.name, b.name);
}

export async function loadCatalogue() {
  const queries = [CLASSES, BASES, USES, DEPENDENCIES, PARTIAL];
  const [rows, bases, uses, dependencies, partial] = await Promise.all(
    queries.map((query) => select(query)),
  );
  for (const row of rows) {
    // The IRI goes into queries, which a blank node cannot.
    if (!row.iri.includes(":") || classAt(row.iri).kind) continue;
    classes.push(Object.assign(classAt(row.iri), row));
    byName.set(row.fullName, classAt(row.iri));
  }
  for (const entry of classes) {
    const outer = byIri.get(entry.outer);
    entry.parent = outer?.kind ? outer : undefined;
    (entry.parent?.children ?? roots).push(entry);
  }
  for (const { iri, base } of bases) {
    classAt(iri).bases.push(classAt(base));
    classAt(base).heirs.push(classAt(iri));
  }
  for (const { iri, count } of uses) classAt(iri).uses = Number(count);
  for (const { iri } of dependencies) classAt(iri).isDependency = true;
  for (const { iri } of partial) classAt(iri).isPartial = true;
  for (const entry of classes) entry.children.sort(inReadingOrder);
  roots.sort((a, b) => !!a.isDependency - !!b.isDependency || byFullName(a, b));
}
