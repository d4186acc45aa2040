// The answer to a query as a table, and as files.

import { counted, html, paged, table } from "./dom.js";
import { iriLink, queryAddress } from "./links.js";
import { RESULTS, ask } from "./sparql.js";

const TRIPLES = "application/n-triples";
const TABLE_FILES = [
  ["CSV", "text/csv", "csv"],
  ["TSV", "text/tab-separated-values", "tsv"],
  ["JSON", RESULTS, "json"],
  ["XML", "application/sparql-results+xml", "xml"],
];
const GRAPH_FILES = [
  ["Turtle", "text/turtle", "ttl"],
  ["N-Triples", TRIPLES, "nt"],
  ["RDF/XML", "application/rdf+xml", "rdf"],
  ["JSON-LD", "application/ld+json", "jsonld"],
];
const PREFIXES = Object.entries({
  mo: "urn:moxml:ontology#",
  owl: "http://www.w3.org/2002/07/owl#",
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
});
const LONGEST_TEXT = 400;

function termOf(text) {
  if (text.startsWith("<")) return { type: "uri", value: text.slice(1, -1) };
  if (text.startsWith("_:")) return { type: "bnode", value: text.slice(2) };
  const [, quoted, datatype] = /^(".*")(?:\^\^<(.*)>|@.*)?$/s.exec(text);
  // The server writes only the escapes that JSON has too.
  return { type: "literal", value: JSON.parse(quoted), datatype };
}

function tripleOf(line) {
  const [subject, predicate, object] = /^(\S+) (\S+) (.*) \.$/s.exec(line).slice(1).map(termOf);
  return { subject, predicate, object };
}

/** `rows` become terms only when they are shown. */
async function read(response) {
  if (response.headers.get("Content-Type").startsWith(TRIPLES)) {
    const rows = (await response.text()).split("\n").filter(Boolean);
    const columns = ["subject", "predicate", "object"];
    return { columns, rows, termsOf: tripleOf, noun: "triple", files: GRAPH_FILES };
  }
  const { head, results, boolean } = await response.json();
  const rows = results?.bindings ?? [{ answer: { value: String(boolean) } }];
  const columns = results ? head.vars : ["answer"];
  return { columns, rows, termsOf: (it) => it, noun: "row", files: TABLE_FILES };
}

/** Any other resource leads to what the graph says about it, and never away from the page. */
function resourceLink(iri) {
  const [name, namespace] = PREFIXES.find((it) => iri.startsWith(it[1])) ?? [];
  const q = `SELECT ?property ?value\nWHERE { <${iri}> ?property ?value }`;
  const text = name ? `${name}:${iri.slice(namespace.length)}` : iri;
  return html("a", { href: queryAddress({ q }) }, text);
}

function cell(term) {
  if (term?.type === "uri") return html("td", iriLink(term.value) ?? resourceLink(term.value));
  if (term?.type === "bnode") return html("td.note", `_:${term.value}`);
  const text = String(term?.value ?? "");
  if (/#(integer|decimal|double|float)$/.test(term?.datatype)) return html("td.numeric", text);
  if (text.length <= LONGEST_TEXT) return html("td", text);
  return html("td", html("details", html("summary", `${text.slice(0, 80)}…`), text));
}

async function download(fields, [, mediaType, ending], signal) {
  const href = URL.createObjectURL(await (await ask(fields, mediaType, signal)).blob());
  html("a", { href, download: `answer.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Runs the query in `fields`. `onProblem` hears of a download that fails. */
export async function results(fields, signal, onProblem) {
  const start = performance.now();
  const response = await ask(fields, `${RESULTS}, ${TRIPLES}`, signal);
  const { columns, rows, termsOf, noun, files } = await read(response);
  const time = Math.ceil(performance.now() - start).toLocaleString("en");
  const row = (it) => {
    const terms = new Map(Object.entries(termsOf(it)));
    return html(
      "tr",
      columns.map((name) => cell(terms.get(name))),
    );
  };
  const body = html("tbody");
  const more = paged(body, rows, row, 200);
  const button = (file) =>
    html("button", { onclick: () => download(fields, file, signal).catch(onProblem) }, file[0]);
  return [
    html(
      "div.toolbar",
      html(
        "span",
        { role: "status" },
        html("strong", counted(rows.length, noun)),
        ` in ${time} ms`,
      ),
      html("span.downloads", html("span.note", "Download"), files.map(button)),
    ),
    rows.length > 0 && [table(columns, body), more],
  ];
}
