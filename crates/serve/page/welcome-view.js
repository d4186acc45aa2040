// What is loaded, and where to start.

import { classes, roots } from "./catalogue.js";
import { counted, grouped, html, joined, paged, table } from "./dom.js";
import { badge, classLink, classRow, familyOf, queryAddress, searchAddress } from "./links.js";

function kinds() {
  const families = [...grouped(classes, familyOf)].sort((a, b) => b[1].length - a[1].length);
  const tile = ([kind, { length }]) => {
    const label = length === 1 ? kind : kind === "class" ? "classes" : `${kind}s`;
    const count = html("strong", length.toLocaleString("en"));
    return html(
      "a.tile",
      { href: searchAddress("", kind) },
      count,
      html("span", badge({ kind }), label),
    );
  };
  return html("nav.tiles", { "aria-label": "Kinds" }, families.map(tile));
}

function contents(entries) {
  const body = html("tbody");
  const more = paged(body, entries, (it) => classRow(it, { withPlace: !it.parent }), 100);
  return [table(["Name", "Description"], body), more];
}

export function welcomeView() {
  const own = roots.filter((it) => !it.isDependency);
  const others = roots.filter((it) => it.isDependency);
  const shown = own.length ? own : roots;
  const only = shown.length === 1 ? shown[0] : null;
  const heading = only ? classLink(only) : shown.length ? "Libraries" : "No classes";
  const needed = classes.filter((it) => it.isDependency).length;
  const endpoint = new URL("sparql", location.href).href;
  return {
    title: only?.fullName,
    content: [
      html("h1", heading, only?.version && html("span.tag", only.version)),
      html("p.lead", only?.description),
      html(
        "p",
        classes.length
          ? [
              "Press ",
              html("kbd", "/"),
              ` to search ${counted(classes.length, "class", "classes")}, or `,
            ]
          : "The graph describes no Modelica class, but you can ",
        html("a", { href: queryAddress({}) }, "run a query"),
        ". Other programs find the SPARQL endpoint at ",
        html("code", endpoint),
        ".",
      ),
      kinds(),
      shown.length > 0 && contents(only?.children.length ? only.children : shown),
      own.length > 0 &&
        others.length > 0 &&
        html(
          "p.note",
          `The counts include ${counted(needed, "class", "classes")} needed from `,
          joined(
            others.map((it) => classLink(it)),
            ", ",
          ),
          ".",
        ),
    ],
  };
}
