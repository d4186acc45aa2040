// The address of each view, and the links that lead there.

import { SCHEME, classAt, decoded, placeOf } from "./catalogue.js";
import { breakable, html } from "./dom.js";

const KINDS = ["model", "block", "function", "record", "connector", "type", "package", "operator"];

function address(path, fields) {
  const given = Object.entries(fields).filter(([, value]) => value);
  return `#/${path}${given.length ? `?${new URLSearchParams(given)}` : ""}`;
}

/** `at` is a section, a member or an anchor in the documentation. */
export const classAddress = (name, at) => address(`class/${encodeURIComponent(name)}`, { at });
export const searchAddress = (q, kind) => address("search", { q, kind });
export const queryAddress = (fields) => address("query", fields);

export function currentRoute() {
  const [, view = "", name = "", fields] =
    /^#\/([^/?]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { view, name: decoded(name), fields: new URLSearchParams(fields) };
}

/** `operator record` is a record, and `expandable connector` a connector. */
export const familyOf = (entry) => KINDS.find((it) => entry.kind?.endsWith(it)) ?? "class";

export function badge(entry) {
  const title = `${entry.isPartial ? "partial " : ""}${entry.kind}`;
  const style = `${familyOf(entry)}${entry.isPartial ? " partial" : ""}`;
  const letter = familyOf(entry)[0];
  return html("span.badge", { class: style, title, "data-letter": letter, "aria-hidden": "true" });
}

/** Plain text for a class that the graph does not describe. */
export function classLink(entry, text = entry.fullName, at) {
  if (!entry.kind) return html("span", breakable(text));
  const title = [entry.fullName, entry.description].filter(Boolean).join("\n");
  return html("a", { href: classAddress(entry.fullName, at), title }, breakable(text));
}

/** A link for the IRI of a class, or of something in one. */
export function iriLink(iri) {
  const [, owner, fragment] = /^([^#]*)#?(.*)$/s.exec(iri);
  if (!owner.startsWith(SCHEME)) return null;
  const entry = classAt(owner);
  if (!fragment) return classLink(entry);
  const member = fragment.replace(
    /_-27(.*?)-27(?=\.|$)/g,
    (_, quoted) => `'${decoded(quoted.replaceAll("-", "%"))}'`,
  );
  return classLink(entry, `${entry.fullName}.${member}`, member);
}

export function classRow(entry, { withPlace } = {}) {
  const place = withPlace && html("small", breakable(placeOf(entry)));
  const name = html("div", badge(entry), html("span", classLink(entry, entry.name), place));
  return html("tr", html("td.entry", name), html("td", entry.description));
}
