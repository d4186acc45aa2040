// Modelica and SPARQL with colours, and statements on lines of their own.

import { breakable, html } from "./dom.js";

const MODELICA_TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+|\s+|./gs;
const MODELICA = new RegExp(
  [
    /(?<string>"(?:[^"\\]|\\.)*")|'(?:[^'\\]|\\.)*'/,
    /(?<number>\b\d+\.?\d*(?:[eE][-+]?\d+)?|\b(?:true|false)\b)/,
    /\b(?<keyword>and|break|connect|der|else(?:if|when)?|end|for|if|in|loop|not|or|redeclare|return|then|when|while)\b/,
  ]
    .map((it) => it.source)
    .join("|"),
  "gs",
);
const SPARQL = new RegExp(
  [
    /(?<string>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/,
    /(?<iri><[^\s<>"]*>|\b\w*:[\w-]*)/,
    /(?<comment>#.*)/,
    /(?<variable>[?$]\w+)/,
    /(?<number>\b\d+\.?\d*)/,
    /(?<keyword>\b[A-Za-z]\w*)/,
  ]
    .map((it) => it.source)
    .join("|"),
  "g",
);

function coloured(text, pattern) {
  const pieces = [];
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    const kind = Object.keys(match.groups).find((it) => match.groups[it]);
    if (!kind) continue;
    pieces.push(text.slice(end, match.index), html(`span.${kind}`, match[0]));
    end = match.index + match[0].length;
  }
  return [...pieces, text.slice(end)];
}

export const modelica = (text) =>
  coloured(text, MODELICA).map((it) => (typeof it === "string" ? breakable(it) : it));
export const sparql = (line) => coloured(line, SPARQL);

/** The graph has a whole `if`, `for`, `when` or `while` on one line. Returns `{depth, text}`s. */
export function linesOf(statement) {
  const lines = [];
  let [depth, brackets, openIfs, text, first] = [0, 0, 0, "", ""];
  const endLine = () => {
    if (/^(else|elseif|elsewhen|end)$/.test(first)) depth = Math.max(0, depth - 1);
    lines.push({ depth, text });
    if (!text.endsWith(";")) depth++;
    [text, first, openIfs] = ["", "", 0];
  };
  for (const [token] of `${statement};`.matchAll(MODELICA_TOKEN)) {
    if (!text && !token.trim()) continue;
    const isFirst = !text;
    first ||= token;
    text += token;
    if ("([{".includes(token)) brackets++;
    else if (")]}".includes(token)) brackets--;
    if (brackets > 0) continue;
    // An `if` within a line is an expression, and has a `then` of its own.
    if (token === "if" && !isFirst) openIfs++;
    const isHeading = /^(if|elseif|when|elsewhen)$/.test(first);
    const endsHeading = token === "then" && isHeading && openIfs-- === 0;
    if (endsHeading || token === ";" || token === "loop" || (token === "else" && isFirst))
      endLine();
  }
  if (text) endLine();
  return lines;
}
