const MOST_DRAWN = 40;

function svg(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

/** The equations and variables of a faulty part that are nearest to `start`, which is a row or a column. */
function neighbourhood(picture, { rows, columns }, start) {
  const inside = (it) => it >= columns[0] && it < columns[1];
  const rowsOf = new Map();
  for (let row = rows[0]; row < rows[1]; row++) {
    for (const column of picture.rows[row].columns) rowsOf.get(column)?.push(row) ?? rowsOf.set(column, [row]);
  }
  const near = { rows: new Set(), columns: new Set() };
  const pending = [start];
  for (const { row, column } of pending) {
    const [set, node] = row === undefined ? [near.columns, column] : [near.rows, row];
    if (set.has(node) || set.size >= MOST_DRAWN) continue;
    set.add(node);
    if (row === undefined) for (const it of rowsOf.get(column) ?? []) pending.push({ row: it });
    else for (const it of picture.rows[row].columns.filter(inside)) pending.push({ column: it });
  }
  return { rows: [...near.rows], columns: [...near.columns] };
}

/** Equations on the left and variables on the right. The matching is bold, and what it leaves out is hollow. */
function drawGraph(picture, part, start, { onRow, onColumn }) {
  const { rows, columns } = neighbourhood(picture, part, start);
  const [left, right, step] = [330, 430, 22];
  const y = (list, node) => step * (list.indexOf(node) + 1);
  const matched = new Set(picture.rows.slice(...part.rows).map((it) => it.match));
  const lines = rows.flatMap((row) =>
    picture.rows[row].columns.filter((it) => columns.includes(it)).map((column) => {
      const kind = picture.rows[row].match === column ? "matched" : "";
      return svg("line", { x1: left, y1: y(rows, row), x2: right, y2: y(columns, column), class: kind });
    }),
  );
  const node = (x, at, text, isFree, isStart, onclick) => {
    const cut = x === left ? text.replace(/^(.{44}).{2,}/s, "$1…") : text.replace(/.{2,}(.{28})$/s, "…$1");
    const label = svg("text", { x: x + (x === left ? -10 : 10), y: at + 4, "text-anchor": x === left ? "end" : "start" }, cut);
    const dot = svg("circle", { cx: x, cy: at, r: 4.5, class: isFree ? "free" : "" });
    return Object.assign(svg("g", { class: isStart ? "chosen" : "" }, svg("title", {}, text), dot, label), { onclick });
  };
  const height = step * (Math.max(rows.length, columns.length) + 1);
  const drawing = svg("svg", { viewBox: `0 0 650 ${height}`, class: part.name },
    ...lines,
    ...rows.map((it) => node(left, y(rows, it), picture.rows[it].text, picture.rows[it].match === null, it === start.row, () => onRow(it))),
    ...columns.map((it) => node(right, y(columns, it), picture.variables[it][0], !matched.has(it), it === start.column, () => onColumn(it))),
  );
  return { drawing, shown: rows.length };
}

