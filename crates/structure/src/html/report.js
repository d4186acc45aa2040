const MOST_LISTED = 300;
const analyses = JSON.parse(document.getElementById("data").textContent);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** `html("p.faint", …)`. Strings become text, never markup. */
function html(selector, ...children) {
  const [name, ...classes] = selector.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  element.append(...children.flat().filter((it) => it != null && it !== false));
  return element;
}

const prose = (text) => text.split("`").map((piece, index) => (index % 2 ? html("code", piece) : piece));
const badge = (word) => html(`span.badge.${word}`, word);
const field = (placeholder, oninput) => Object.assign(html("input"), { type: "search", placeholder, ariaLabel: placeholder, oninput });

function choice(onChoose, ...content) {
  const button = html("button", ...content);
  button.onclick = () => {
    for (const other of button.parentNode.children) other.setAttribute("aria-current", other === button);
    onChoose();
  };
  return button;
}

function limited(items, render) {
  const rest = items.length - MOST_LISTED;
  return [...items.slice(0, MOST_LISTED).map(render), ...(rest > 0 ? [html("p.faint", `${rest.toLocaleString("en")} more: narrow the search`)] : [])];
}

function faultyParts({ rows, variables, over, under }) {
  return [
    { name: "over", rows: [0, over[0]], columns: [0, over[1]] },
    { name: "under", rows: [rows.length - under[0], rows.length], columns: [variables.length - under[1], variables.length] },
  ].filter((it) => it.rows[1] - it.rows[0] + it.columns[1] - it.columns[0] > 0);
}

/** The fixes, the source, the matrix and the graphs, which all follow one choice. */
function explorer({ picture, fixes }) {
  const source = html("div.source");
  const readout = html("p.readout.code.faint", "Drag to move, turn the wheel to zoom, and click an equation for its source.");
  const graphs = faultyParts(picture).map((part) => ({ part, element: html("section") }));

  const showSite = (number, title) => {
    const site = picture.sites[number];
    const excerpt = site && html("pre", site.text[0], html("mark", site.text[1]), site.text[2]);
    source.replaceChildren(html("h2", "Source"), html("div", title && html("p.code", title), site && html("p.faint", `${site.file}:${site.line}, in ${site.class}`), excerpt));
  };
  const showGraph = ({ part, element }, start) => {
    const { drawing, shown } = drawGraph(picture, part, start, { onRow: (row) => chooseRow(row, false), onColumn: chooseColumn });
    const [height, width] = [part.rows, part.columns].map(([from, to]) => to - from);
    const scope = shown < height ? ` The ${shown} nearest to the choice are drawn.` : "";
    element.replaceChildren(
      html("h2", `The ${part.name}-determined part`),
      html("p.faint", `${counted(height, "equation")} in ${counted(width, "variable")}. Bold lines are the matching, and it leaves out what is hollow.${scope}`),
      html("div.drawing", drawing),
    );
  };
  const chooseColumn = (column) => showSite(picture.variables[column][1], picture.variables[column][0]);
  const chooseRow = (row, recentres = true) => {
    const { site, text, instance } = picture.rows[row];
    showSite(site, instance ? `${text}  (in ${instance})` : text);
    matrix.choose(row);
    const graph = graphs.find(({ part }) => row >= part.rows[0] && row < part.rows[1]);
    if (graph && recentres) showGraph(graph, { row });
  };
  const chooseFix = (index) => {
    const row = picture.rows.findIndex((it) => it.site === picture.fixes[index]);
    if (row >= 0 && fixes[index].action === "remove") return chooseRow(row);
    showSite(picture.fixes[index]);
    matrix.choose(null);
  };
  const onHover = (row, column) => {
    readout.textContent = `${picture.variables[column]?.[0] ?? "—"}  in  ${picture.rows[row]?.text ?? "—"}`;
  };
  const matrix = new Matrix(picture, { onChoose: chooseRow, onHover });
  const tool = (label, onclick) => Object.assign(html("button", label), { onclick });
  const tools = html("div.tools", tool("Zoom in", () => matrix.zoom(0.5)), tool("Zoom out", () => matrix.zoom(2)), tool("All", () => matrix.zoom(Infinity)));

  const equations = html("div.list.equations.code");
  const list = (word) => {
    const rows = [...picture.rows.keys()].filter((it) => picture.rows[it].text.includes(word));
    equations.replaceChildren(...limited(rows, (row) => choice(() => chooseRow(row), picture.rows[row].text)));
  };
  const buttons = fixes.map((fix, index) => choice(() => chooseFix(index), badge(fix.action), " ", prose(fix.message.replace(/^(remove|add) /, "")), fix.help && html("span.faint", prose(fix.help))));
  const loops = picture.blocks.filter((it) => it > 1);
  const largest = loops.length ? ` The largest has ${counted(loops.reduce((a, b) => Math.max(a, b)), "equation")}.` : "";
  const page = [
    html("div.columns", html("section", fixes.length > 0 && [html("h2", "Fixes, the best first"), html("div.list.fixes", buttons)],
      html("h2", "Equations"), html("div.tools", field("Find an equation", (event) => list(event.target.value))), equations), html("div", source)),
    html("div.columns",
      html("section", html("h2", "Incidence matrix"),
        html("p.faint", `Rows are equations, and columns variables. Red is over-determined, and blue under-determined. The rest has ${counted(picture.blocks.length, "block")}, in green.${largest}`),
        tools, matrix.canvas, readout),
      graphs.length > 0 && html("div", graphs.map((it) => it.element))),
  ];
  list("");
  for (const graph of graphs) showGraph(graph, graph.part.name === "over" ? { row: graph.part.rows[1] - 1 } : { column: graph.part.columns[1] - 1 });
  if (buttons.length) buttons[0].click();
  else if (picture.rows.length) chooseRow(0);
  return page;
}

function show(analysis) {
  const { name, status, counts, findings, skipped, blamed, type, picture } = analysis;
  const conditions = type?.violations.length ? `breaks condition ${type.violations.join(" and ")} of well-formedness` : "is structurally well-formed";
  document.title = `${name}: ${status}`;
  main.replaceChildren(html("div",
    html("h1", name, " ", badge(status)),
    counts && status === "ok" && html("p", `${counted(counts[0], "equation")} and ${counted(counts[1], "unknown")}.`),
    findings.map((it) => html("p", prose(it.message.replaceAll("\n", "; ")), it.help && prose(` (${it.help})`), html("span.faint", ` ${it.place}`))),
    skipped && html("p", "It cannot be checked on its own: ", prose(skipped)),
    blamed && html("p", "Its imbalance comes from ", html("code", blamed), "."),
    type && html("p.faint", `It ${conditions}, and contributes ${counted(type.contribution, "equation")} to ${counted(type.interface, "interface variable")}.`),
    picture && explorer(analysis),
  ));
}

const main = html("main");
const models = html("div.list");
const isFine = (it) => Number(it.status === "ok") * 2 + Number(it.status === "skipped");
const ordered = analyses.toSorted((a, b) => isFine(a) - isFine(b));
const listModels = (word) => {
  const found = ordered.filter((it) => it.name.toLowerCase().includes(word.toLowerCase()));
  models.replaceChildren(...limited(found, (it) => choice(() => show(it), badge(it.status), " ", it.name.replaceAll(".", ".\u200B"))));
};
const faulty = ordered.filter((it) => !isFine(it)).length;
const nav = html("nav", html("strong", `${faulty} of ${counted(ordered.length, "model")} with a fault`), field("Find a model", (event) => listModels(event.target.value)), models);
nav.hidden = ordered.length === 1;
document.body.append(nav, main);
listModels("");
models.querySelector("button")?.click();
