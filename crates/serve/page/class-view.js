// One class.

import { byFullName, classAt, classNamed, pathTo, reachable } from "./catalogue.js";
import { linesOf, modelica } from "./code.js";
import { componentGroups, isOfBase, modifierText } from "./components.js";
import { loadDetails } from "./details.js";
import { documentation } from "./documentation.js";
import { counted, grouped, html, joined, paged, table } from "./dom.js";
import { inheritanceGraph } from "./inheritance.js";
import { badge, classAddress, classLink, classRow, queryAddress, searchAddress } from "./links.js";

const GROUPS = [
  "Inputs",
  "Outputs",
  "Parameters",
  "Constants",
  "Connectors",
  "Components",
  "Variables",
  "Protected",
];
/** The properties of a class that are shown as they are. */
const FACTS = Object.entries({
  signature: "Signature",
  external: "External",
  quantity: "Quantity",
  unit: "Unit",
  displayUnit: "Display unit",
  dimensions: "Dimensions",
  min: "Minimum",
  max: "Maximum",
  startTime: "Start time",
  stopTime: "Stop time",
  interval: "Interval",
  tolerance: "Tolerance",
  version: "Version",
  versionDate: "Date",
});

function heading(entry, { facts }) {
  const outer = pathTo(entry)
    .slice(0, -1)
    .map((it) => classLink(it, it.name));
  const words = [...facts.prefixes.toSorted(), facts.causality, entry.kind].filter(Boolean);
  const tags = [words.join(" "), entry.isDependency && "from another library"].filter(Boolean);
  return html(
    "header",
    html(
      "nav.crumbs",
      { "aria-label": "Enclosing classes" },
      joined(outer, "›").map((it) => html("span", it)),
    ),
    html(
      "h1",
      badge(entry),
      html("span", entry.name),
      tags.map((it) => html("span.tag", it)),
    ),
    entry.description && html("p.lead", entry.description),
    facts.obsolete && html("p.problem", html("strong", "Obsolete. "), facts.obsolete),
  );
}

function summary(entry, { facts, modifiers, requirements }) {
  const own = modifiers.filter((it) => isOfBase(it) && it.declaredIn === entry.iri);
  const byBase = grouped(own, (it) => it.modifierOf);
  const base = (it) => {
    const applied = byBase.get(it.iri)?.map((modifier) => modifierText(modifier));
    return html(
      "div",
      classLink(it),
      applied && html("code", modelica(` (${applied.join(", ")})`)),
    );
  };
  const related = (iri) => iri && classLink(classAt(iri));
  const libraries = requirements.filter((it) => it.declaredIn === entry.iri);
  const rows = [
    ["Extends", entry.bases.length > 0 && entry.bases.map(base)],
    ["Redeclares", related(facts.redeclares)],
    ["Constrained by", related(facts.constrainedBy)],
    ...FACTS.map(([name, label]) => [label, facts[name] && html("code", facts[name])]),
    ["Uses", libraries.map((it) => `${it.name} ${it.version ?? ""}`.trim()).join(", ")],
    ["Source", facts.file && html("code", [facts.file, facts.line].filter(Boolean).join(":"))],
  ];
  const shown = rows.filter(([, value]) => value);
  return html(
    "dl.facts",
    shown.map(([label, value]) => [html("dt", label), html("dd", value)]),
  );
}

function classTable(entries, hasPlace, pageSize) {
  if (!entries.length) return null;
  const body = html("tbody");
  const more = paged(body, entries, (it) => classRow(it, { withPlace: hasPlace(it) }), pageSize);
  const style = entries.some(hasPlace) && "with-places";
  const content = html("div", { class: style }, table(["Name", "Description"], body), more);
  return { count: entries.length, content };
}

/** Its own, and then those that it inherits and does not redeclare. */
function nestedClasses(entry, { lineage }) {
  const byName = grouped(
    lineage.flatMap((it) => it.children),
    (it) => it.name,
  );
  return classTable(
    [...byName.values()].map(([nearest]) => nearest),
    (it) => it.parent !== entry,
    200,
  );
}

function literalTable(literals) {
  const row = ({ name, description }) =>
    html(
      "tr",
      { "data-anchor": name },
      html("td.member", html("code.name", name)),
      html("td", description),
    );
  const content = table(["Name", "Description"], html("tbody", literals.map(row)));
  return literals.length ? { count: literals.length, content } : null;
}

function listing(items) {
  const sectionOf = (it) =>
    (it.prefixes.includes("initial") ? "initial " : "") +
    (it.kinds.includes("Statement") ? "algorithm" : "equation");
  const line = ({ depth, text }, description) => {
    const element = html(
      "div",
      modelica(text),
      description && html("span.comment", `  ${description}`),
    );
    element.style.setProperty("--depth", depth + 1);
    return element;
  };
  const blocks = items.map((it, index) => [
    (!index || sectionOf(items[index - 1]) !== sectionOf(it)) && html("div.keyword", sectionOf(it)),
    html(
      "div.statement",
      { "data-anchor": it.iri.split("#").pop(), title: `Line ${it.line}` },
      linesOf(it.text ?? "").map((each, at) => line(each, at ? null : it.description)),
    ),
  ]);
  return html("div.listing", blocks);
}

function behaviourOf(entry, { behaviour, lineage }) {
  const owners = lineage.filter((it) => behaviour.has(it.iri));
  const part = (owner) => [
    owner !== entry && html("p.origin", "Inherited from ", classLink(owner)),
    listing(behaviour.get(owner.iri)),
  ];
  const items = owners.flatMap((it) => behaviour.get(it.iri));
  const title = items.every((it) => it.kinds.includes("Statement")) ? "Algorithm" : "Equations";
  return [title, items.length > 0 && { count: items.length, content: owners.map(part) }];
}

function inheritanceOf(entry) {
  const above = reachable(entry, (it) => it.bases).size;
  const below = reachable(entry, (it) => it.heirs).size;
  const listed = (count, noun) => {
    const href = queryAddress({ named: `${noun}s`, class: entry.fullName });
    return count ? html("a", { href }, counted(count, noun)) : `no ${noun}s`;
  };
  const legend = html(
    "p.note",
    ["It has ", listed(above, "ancestor"), " and ", listed(below, "descendant")],
    ". Arrows point to bases, and partial classes are dashed.",
  );
  return above + below > 0 && { content: [legend, inheritanceGraph(entry)] };
}

function unknown(name) {
  const search = html("a", { href: searchAddress(name.split(".").pop()) }, "Search for it");
  const text = "Of other libraries, the graph has only the classes that are needed. ";
  return {
    title: "Not found",
    content: [html("h1.modest", `There is no class ${name}`), html("p", text, search, ".")],
  };
}

export async function classView(name, signal) {
  const entry = classNamed(name);
  if (!entry) return unknown(name);
  const details = await loadDetails(entry, signal);
  const groups = componentGroups(entry, details);
  const text = documentation(details.facts.documentation ?? "", entry);
  const nested = ["Classes", nestedClasses(entry, details)];
  const isPackage = entry.kind === "package";
  const sections = [
    ["Documentation", text && { content: text }],
    isPackage && nested,
    ["Literals", literalTable(details.literals)],
    ...GROUPS.map((it) => [it, groups.get(it)]),
    !isPackage && nested,
    behaviourOf(entry, details),
    ["Inheritance", inheritanceOf(entry)],
    ["Users", classTable(details.users.sort(byFullName), () => true, 30)],
  ].filter((it) => it[1]);
  const anchorOf = (title) => `section-${title.toLowerCase()}`;
  const size = (count) => count && html("small", count.toLocaleString("en"));
  const jumps = sections.map(([title, { count }]) =>
    html(
      "a",
      { href: classAddress(name, anchorOf(title)), onclick: jumpAgain },
      title,
      size(count),
    ),
  );
  const content = [
    heading(entry, details),
    summary(entry, details),
    sections.length > 1 && html("nav.jumps", { "aria-label": "Sections" }, jumps),
    sections.map(([title, { content }]) =>
      html(
        "section",
        { "data-anchor": anchorOf(title), "aria-label": title },
        html("h2", title),
        content,
      ),
    ),
  ];
  return { title: entry.fullName, entry, content };
}

/** A link to where the address already points causes no event. */
function jumpAgain({ currentTarget }) {
  if (currentTarget.href === location.href) document.querySelector(".target")?.scrollIntoView();
}
