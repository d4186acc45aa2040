// The components of a class as tables, with the values that they have in that class.

import { classAt } from "./catalogue.js";
import { modelica } from "./code.js";
import { grouped, html, table } from "./dom.js";
import { classLink, familyOf } from "./links.js";

const PREFIXES = ["final", "inner", "outer", "replaceable", "flow", "stream"];

/** That of a component belongs to something with a fragment, that of `extends` to a class. */
export const isOfBase = (modifier) => modifier.modifierOf?.includes("#") === false;

/** `path` is the part of its name that is shown. */
export function modifierText(modifier, path = modifier.name) {
  const replacement = modifier.kinds.includes("Redeclaration") && modifier.type;
  if (replacement) return `redeclare ${path} = ${classAt(replacement).name}`;
  return modifier.text ? `${path} = ${modifier.text}` : `redeclare ${path}`;
}

/** Applies the modifiers of `extends` clauses, from the farthest ancestor to the class itself. */
function inForce(component, ofBases, own, lineage) {
  const result = { ...component, modifiers: new Map(own.map((it) => [it.name, it])) };
  const heirs = lineage.slice(0, lineage.indexOf(classAt(component.declaredIn))).reverse();
  for (const modifier of heirs.flatMap((it) => ofBases.get(it.iri) ?? [])) {
    if (modifier.name.startsWith(`${component.name}.`)) {
      result.modifiers.set(modifier.name.slice(component.name.length + 1), modifier);
    } else if (modifier.name === component.name) {
      result.type = modifier.type ?? result.type;
      result.prefixes = [...result.prefixes, ...modifier.prefixes];
      if (modifier.text)
        Object.assign(result, { default: modifier.text, setIn: modifier.declaredIn });
    }
  }
  const unit = /^"(.*)"$/.exec(result.modifiers.get("unit")?.text);
  if (unit && component.primitive) {
    result.unit = unit[1];
    result.modifiers.delete("unit");
  }
  return result;
}

function groupOf(component, owner) {
  const type = component.type && classAt(component.type);
  if (component.prefixes.includes("protected")) return "Protected";
  if (familyOf(owner) === "function" && component.causality) {
    return component.causality === "input" ? "Inputs" : "Outputs";
  }
  if (component.variability === "parameter") return "Parameters";
  if (component.variability === "constant") return "Constants";
  if (type && familyOf(type) === "connector") return "Connectors";
  return component.primitive ? "Variables" : "Components";
}

function nameCell(it, owner) {
  const words = PREFIXES.filter((word) => it.prefixes.includes(word));
  const implied = { Parameters: "parameter", Constants: "constant" }[it.group];
  if (it.variability !== "continuous" && it.variability !== implied) words.push(it.variability);
  if (it.causality && familyOf(owner) !== "function") words.push(it.causality);
  const name = html("code.name", it.name, it.dimensions && html("span.dimensions", it.dimensions));
  return html("td.member", name, words.length > 0 && html("small", words.join(" ")));
}

function valueCell(it, owner) {
  const modifiers = [...it.modifiers].map(([path, modifier]) => modifierText(modifier, path));
  const setter = it.setIn && classAt(it.setIn);
  return html(
    "td.value",
    it.default && html("code", modelica(it.default)),
    setter &&
      html("small", setter === owner ? "set here" : ["set in ", classLink(setter, setter.name)]),
    modifiers.length > 0 && html("small", html("code", modelica(modifiers.join(", ")))),
  );
}

function componentTable(components, owner, lineage) {
  const hasValues = components.some((it) => it.default || it.modifiers.size);
  const hasUnits = components.some((it) => it.unit);
  const valueHeading = components.some((it) => it.default) ? "Default" : "Modifiers";
  const headings = ["Name", "Type", hasValues && valueHeading, hasUnits && "Unit", "Description"];
  const row = (it) => {
    const type = it.type && classAt(it.type);
    const condition = it.condition && html("small", html("code", modelica(`if ${it.condition}`)));
    return html(
      "tr",
      { "data-anchor": it.name },
      nameCell(it, owner),
      html("td.type", type ? classLink(type, type.name) : html("span.note", "not found")),
      hasValues && valueCell(it, owner),
      hasUnits && html("td.unit", it.unit),
      html("td.description", it.description, condition),
    );
  };
  const origin = (base) => {
    const attributes = { colspan: headings.filter(Boolean).length, scope: "rowgroup" };
    return html("tr.origin", html("th", attributes, "Inherited from ", classLink(base)));
  };
  // The arguments of a function are also given by their place, so they keep it.
  if (["Inputs", "Outputs"].includes(components[0].group)) {
    const place = (it) => lineage.indexOf(classAt(it.declaredIn));
    const ordered = components.toSorted((a, b) => place(b) - place(a));
    return table(headings.filter(Boolean), html("tbody", ordered.map(row)));
  }
  const byClass = grouped(components, (it) => it.declaredIn);
  const bodies = lineage
    .filter((it) => byClass.has(it.iri))
    .map((it) => html("tbody", it !== owner && origin(it), byClass.get(it.iri).map(row)));
  return table(headings.filter(Boolean), bodies);
}

/** For each group of components that `owner` has, its `count` and `content`. */
export function componentGroups(owner, { components, modifiers, lineage }) {
  const ofBases = grouped(modifiers.filter(isOfBase), (it) => it.declaredIn);
  const ofComponents = grouped(modifiers, (it) => it.modifierOf);
  const resolved = components.map((it) => ({
    ...inForce(it, ofBases, ofComponents.get(it.iri) ?? [], lineage),
    group: groupOf(it, owner),
  }));
  const groups = [...grouped(resolved, (it) => it.group)].map(([name, members]) => [
    name,
    { count: members.length, content: componentTable(members, owner, lineage) },
  ]);
  return new Map(groups);
}
