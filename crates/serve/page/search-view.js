// The classes that match what is in the search box.

import { placeOf } from "./catalogue.js";
import { counted, grouped, html, paged } from "./dom.js";
import { badge, classAddress, familyOf, searchAddress } from "./links.js";
import { search, wordsOf } from "./ranking.js";

function marked(text, words) {
  const parts = words.flatMap((it) => it.split(".")).filter(Boolean);
  if (!parts.length) return text;
  const pattern = parts.map((it) => it.replace(/[^\w]/g, "\\$&")).join("|");
  const pieces = text.split(new RegExp(`(${pattern})`, "i"));
  return pieces.map((piece, index) => (index % 2 ? html("mark", piece) : piece));
}

function hit(entry, words) {
  const link = html(
    "a.hit",
    { href: classAddress(entry.fullName) },
    badge(entry),
    html("span", html("strong", marked(entry.name, words)), " ", html("small", placeOf(entry))),
    html("span.summary", marked(entry.description ?? "", words)),
  );
  return html("li", link);
}

export function searchView(fields) {
  const [text, kind] = [fields.get("q") ?? "", fields.get("kind")];
  const all = search(text);
  const families = [...grouped(all, familyOf)].sort((a, b) => b[1].length - a[1].length);
  const found = kind ? all.filter((it) => familyOf(it) === kind) : all;
  const filter = (family, count) => {
    const attributes = {
      href: searchAddress(text, family),
      "aria-current": family === kind && "true",
    };
    return html("a.chip", attributes, family ?? "all", html("small", count.toLocaleString("en")));
  };
  const filters = [filter(null, all.length), families.map(([it, of]) => filter(it, of.length))];
  const list = html("ol.hits");
  const more = paged(list, found, (it) => hit(it, wordsOf(text)), 50);
  const heading = counted(found.length, "class", "classes") + (text ? ` for “${text}”` : "");
  return {
    title: text || "Classes",
    content: [
      html("h1.modest", heading),
      all.length
        ? html("nav.chips", { "aria-label": "Kinds" }, filters)
        : html("p.note", "Each word must be part of a class's full name or of its description."),
      list,
      more,
    ],
  };
}

/** The arrow keys lead from the box through the hits, and Enter in the box opens the first. */
export function moveThroughHits(event, box) {
  const hits = [...document.querySelectorAll(".hit")];
  const index = hits.indexOf(event.target);
  if (!hits.length || (index < 0 && event.target !== box)) return;
  if (event.key === "ArrowDown") hits[index + 1]?.focus();
  else if (event.key === "ArrowUp") (hits[index - 1] ?? box).focus();
  else if (event.key === "Enter" && index < 0) hits[0].click();
  else return;
  event.preventDefault();
}
