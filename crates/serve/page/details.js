// All that the view of one class shows, in a few queries that each start from that class.

import { classAt, reachable } from "./catalogue.js";
import { grouped } from "./dom.js";
import { select } from "./sparql.js";

const VOCABULARY = "urn:moxml:ontology#";
const MEMBER_PROPERTIES = `mo:name mo:description mo:declaredIn mo:line mo:column mo:type mo:prefix
  mo:variability mo:causality mo:dimensions mo:condition mo:default mo:unit mo:primitive mo:position
  mo:text mo:modifierOf mo:version rdf:type`.split(/\s+/);

/** Rows of `?it ?property ?value` as an object for each subject. */
function subjects(rows) {
  const found = new Map();
  for (const { it, property, value } of rows) {
    if (!found.has(it)) found.set(it, { iri: it, prefixes: [], kinds: [] });
    const subject = found.get(it);
    const name = property.replace(VOCABULARY, "");
    if (name === "prefix") subject.prefixes.push(value);
    else if (name.endsWith("#type")) subject.kinds.push(value.replace(VOCABULARY, ""));
    else if (name !== property && !(name in subject)) subject[name] = value;
  }
  return [...found.values()].sort((a, b) => a.line - b.line || a.column - b.column);
}

/** The class and its ancestors, each before all that it inherits from. */
function lineage(entry, inherited) {
  const all = new Set([entry, ...reachable(entry, (it) => it.bases), ...inherited]);
  const depths = new Map([...all].map((it) => [it, reachable(it, (each) => each.bases).size]));
  all.delete(entry);
  return [entry, ...[...all].sort((a, b) => depths.get(b) - depths.get(a))];
}

export async function loadDetails(entry, signal) {
  const self = `<${entry.iri}>`;
  const properties = `?it ?property ?value FILTER (?property IN (${MEMBER_PROPERTIES.join(", ")}))`;
  const queries = [
    `SELECT ("" AS ?it) ?property ?value { ${self} ?property ?value }`,
    `SELECT ?it ?property ?value { ?it mo:declaredIn ${self} . ${properties} }`,
    `SELECT ?it ?property ?value { ${self} mo:inheritsFrom ?base . ?it mo:declaredIn ?base . ${properties} }`,
    `SELECT ?user { ?user mo:uses ${self} }`,
  ];
  const [own, declared, inherited, users] = await Promise.all(
    queries.map((query) => select(query, signal)),
  );
  const valuesOf = (name) =>
    own.filter((it) => it.property === VOCABULARY + name).map((it) => it.value);
  const members = subjects([...declared, ...inherited]);
  const ofKind = (...kinds) =>
    members.filter((it) => kinds.some((kind) => it.kinds.includes(kind)));
  const components = new Set(valuesOf("hasComponent"));
  return {
    facts: subjects(own)[0],
    lineage: lineage(entry, valuesOf("inheritsFrom").map(classAt)),
    components: members.filter((it) => components.has(it.iri) && it.kinds.includes("Component")),
    literals: ofKind("Literal"),
    requirements: ofKind("Requirement"),
    modifiers: ofKind("Modifier"),
    behaviour: grouped(ofKind("Equation", "Connection", "Statement"), (it) => it.declaredIn),
    users: users.map((it) => classAt(it.user)),
  };
}
