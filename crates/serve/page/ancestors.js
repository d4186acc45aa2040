// Where the ancestors of a class stand: in rows above it, each above all of its heirs.

/** Takes an edge through a row, so that it passes between the boxes and not behind them. */
const PASSAGE_WIDTH = 2;
const GAP = 16;

/** The longest way from `entry` to each ancestor. An edge that closes a cycle is left out. */
function levelsOf(entry) {
  const [finished, open] = [new Set(), new Set()];
  const visit = (it) => {
    if (finished.has(it) || open.has(it)) return;
    open.add(it);
    it.bases.forEach(visit);
    finished.add(it);
  };
  visit(entry);
  const levels = new Map([[entry, 0]]);
  for (const it of [...finished].reverse()) {
    finished.delete(it);
    for (const base of it.bases.filter((base) => finished.has(base))) {
      levels.set(base, Math.max(levels.get(base) ?? 0, levels.get(it) + 1));
    }
  }
  return levels;
}

/**
 * Rows of `{entry, x, width, heirs}`, from the class upwards. `heirs` are places in the row below,
 * and a passage has no `entry`.
 */
export function ancestorRows(entry, widthOf) {
  const levels = levelsOf(entry);
  const rows = [[{ entry, x: 0, width: widthOf(entry), heirs: [], targets: entry.bases }]];
  for (let level = 1; ; level++) {
    const places = new Map();
    for (const heir of rows.at(-1)) {
      for (const base of heir.targets.filter((it) => levels.get(it) >= level)) {
        const place =
          levels.get(base) === level
            ? { entry: base, width: widthOf(base), targets: base.bases }
            : { width: PASSAGE_WIDTH, targets: [base] };
        if (!places.has(base)) places.set(base, { ...place, heirs: [] });
        places.get(base).heirs.push(heir);
      }
    }
    if (!places.size) return rows;
    rows.push(arranged([...places.values()]));
  }
}

export const middleOf = (place) => place.x + place.width / 2;

/** Each as near above its heirs as its neighbours allow. */
function arranged(row) {
  const wish = ({ heirs }) => heirs.reduce((sum, it) => sum + middleOf(it), 0) / heirs.length;
  row.sort((a, b) => wish(a) - wish(b));
  let free = 0;
  for (const place of row) {
    place.x = Math.max(free, wish(place) - place.width / 2);
    free = place.x + place.width + GAP;
  }
  const excess = Math.min(...row.map((it) => it.x), (middleOf(row.at(-1)) - wish(row.at(-1))) / 2);
  row.forEach((it) => (it.x -= Math.max(0, excess)));
  return row;
}
