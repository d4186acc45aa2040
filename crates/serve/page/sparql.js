// Asking the endpoint.

export const RESULTS = "application/sparql-results+json";

/** Why the server gave no answer. A fault of syntax has a `line` and a `column`. */
export class Problem extends Error {
  constructor({ detail, line, column, help }) {
    super(detail);
    Object.assign(this, { line, column, help });
  }
}

export async function request(path, options) {
  const response = await fetch(path, options).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Problem({ detail: "The server does not answer. Is `moxml serve` still running?" });
  });
  if (response.ok) return response;
  throw new Problem(await response.json().catch(() => ({ detail: response.statusText })));
}

export function ask(fields, accept, signal) {
  const headers = { Accept: `${accept}, application/problem+json` };
  return request("sparql", { method: "POST", headers, body: new URLSearchParams(fields), signal });
}

/** Each row as an object of strings. */
export async function select(query, signal) {
  const { results } = await (await ask({ query }, RESULTS, signal)).json();
  for (const row of results.bindings) for (const name in row) row[name] = row[name].value;
  return results.bindings;
}
