// Writing or choosing a query, and running it.

import { html, replace, sentence } from "./dom.js";
import { Editor } from "./editor.js";
import { queryAddress } from "./links.js";
import { search } from "./ranking.js";
import { results } from "./results.js";
import { request } from "./sparql.js";

const EXAMPLE = `# The classes that are used most
SELECT ?class ?kind (COUNT(?user) AS ?users)
WHERE {
  ?user mo:uses ?class .
  ?class mo:kind ?kind .
}
GROUP BY ?class ?kind
ORDER BY DESC(?users)
LIMIT 20`;
const HINTS = { class: "A class's name, or its end", component: "Class.component", text: "Text" };

let namedQueries;
/** The text last run, so that the way back to this view does not lose it. */
let draft = EXAMPLE;

/** From the lines such as `# $base: class` in the comment at the top. */
function parametersOf(text) {
  const [header] = /^(?:\s*#.*)*/.exec(text);
  const lines = header.matchAll(/^\s*#\s*\$(\w+):\s*(class|component|text)\s*$/gm);
  return [...lines].map(([, name, kind]) => ({ name, kind }));
}

/** `values` outlives the field, and has what is typed into it. */
function parameterField({ name, kind }, values) {
  const suggestions = html("datalist", { id: `suggestions-${name}` });
  const oninput = ({ target: { value } }) => {
    values.set(name, value);
    const found = kind === "class" && value ? search(value).slice(0, 12) : [];
    replace(
      suggestions,
      found.map((it) => html("option", { value: it.fullName })),
    );
  };
  const value = values.get(name);
  const attributes = { value, placeholder: HINTS[kind], list: suggestions.id, oninput };
  const input = html("input", { ...attributes, autocomplete: "off", spellcheck: "false" });
  return html("label.parameter", html("code", `$${name}`), input, suggestions);
}

function menu(chosen, values) {
  const item = ({ name, summary, parameters }) => {
    const kept = Object.fromEntries(parameters.map((it) => [it.name, values.get(it.name)]));
    const attributes = {
      href: queryAddress({ named: name, ...kept }),
      "aria-current": name === chosen,
    };
    return html("a", attributes, html("strong", name), html("small", summary));
  };
  return html(
    "nav.named",
    { "aria-label": "Named queries" },
    html("h2", "Named queries"),
    namedQueries.map(item),
  );
}

function problem({ message, line, column, help }) {
  const place = line && html("strong", `Line ${line}, column ${column}: `);
  return html(
    "div.problem",
    { role: "alert" },
    place,
    sentence(message),
    help && html("div.note", sentence(help)),
  );
}

export async function queryView(fields, signal) {
  namedQueries ??= (await (await request("queries.json", { signal })).json()).queries;
  const named = namedQueries.find((it) => it.name === fields.get("named"));
  const editor = new Editor(fields.get("q") ?? named?.text.trimEnd() ?? draft);
  const values = new Map(fields);
  const [inputs, output] = [html("div.parameters"), html("div.output")];
  const stop = html("button", { hidden: "", onclick: () => cancel() }, "Stop");
  let running;

  const showFields = () =>
    replace(
      inputs,
      parametersOf(editor.text).map((it) => parameterField(it, values)),
    );
  const emptyField = () => [...inputs.querySelectorAll("input")].find((it) => !it.value);

  function cancel() {
    running?.abort();
    stop.hidden = true;
    replace(output);
  }

  function showProblem(error) {
    if (error.name === "AbortError") return;
    replace(output, problem(error));
    if (error.line) editor.pointAt(error);
  }

  /** Each query that is run is a step in the history. */
  async function run({ isNew }) {
    const given = parametersOf(editor.text).map(({ name }) => [name, values.get(name) ?? ""]);
    const isNamed = editor.text === named?.text.trimEnd();
    const source = isNamed ? { named: named.name } : { q: editor.text };
    const address = queryAddress({ ...source, ...Object.fromEntries(given) });
    if (isNew && address !== location.hash) history.pushState(null, "", address);
    if (!isNamed) draft = editor.text;
    cancel();
    const own = (running = new AbortController());
    stop.hidden = false;
    replace(output, html("p.note", { role: "status" }, "Running…"));
    const either = AbortSignal.any([signal, own.signal]);
    await results([["query", editor.text], ...given], either, showProblem)
      .then((content) => either.aborted || replace(output, content))
      .catch(showProblem);
    if (running === own) stop.hidden = true;
  }

  const submit = () => (emptyField() ? emptyField().focus() : run({ isNew: true }));
  const onkeydown = (event) => {
    const isCommand = event.ctrlKey || event.metaKey || event.target.matches("input");
    if (event.key !== "Enter" || !isCommand) return;
    event.preventDefault();
    submit();
  };
  editor.input.addEventListener("input", showFields);
  showFields();
  if (fields.has("named") && !named) showProblem(new Error("There is no query of that name."));
  else if ((named || fields.has("q")) && !emptyField()) run({ isNew: false });

  const vocabulary = html("a", { href: "ontology.ttl", target: "_blank" }, "vocabulary");
  const actions = html(
    "div.toolbar",
    html("span", html("button.primary", { onclick: submit, title: "Ctrl+Enter" }, "Run"), stop),
    html(
      "span.note",
      html("kbd", "Ctrl"),
      " ",
      html("kbd", "Enter"),
      " runs it. ",
      html("code", "mo:"),
      " is the ",
      vocabulary,
      ".",
    ),
  );
  const form = html("div", { onkeydown }, editor.element, inputs, actions);
  return {
    title: named?.name ?? "Query",
    content: [
      html("div.workbench", html("h1.modest", "Query"), form, output),
      menu(named?.name, values),
    ],
    focus: emptyField() ?? (fields.size ? null : editor.input),
  };
}
