// The descendants of a class as a tree that unfolds. Where there are many, packages group them.

import { byFullName, pathTo, reachable } from "./catalogue.js";
import { grouped } from "./dom.js";

/** More heirs than this are grouped, and more branches than this come a page at a time. */
const AT_ONCE = 14;
/** At first, branches are opened for as long as the tree stays within these. */
const FIRST_ROWS = 18;
const FIRST_DEPTH = 3;

/** A class has an `entry`, a group a `package` and its `members`. `count` is what it hides. */
function classNode(entry, above) {
  const count = above.includes(entry) ? 0 : reachable(entry, (it) => it.heirs).size;
  return { entry, count, members: entry.heirs, above: [...above, entry], shown: AT_ONCE };
}

/** How many packages, from the library inwards, all of these paths share. */
function sharedDepth(paths) {
  let depth = 0;
  while (paths.every((it) => depth < it.length - 1 && it[depth] === paths[0][depth])) depth++;
  return depth;
}

/** By their own packages if those are few, and else by the outermost ones that tell them apart. */
function groupsOf(members) {
  const paths = members.map(pathTo);
  const byPackage = grouped(paths, (it) => it.at(-2) ?? it[0]);
  const depth = sharedDepth(paths);
  const groups = byPackage.size <= AT_ONCE ? byPackage : grouped(paths, (it) => it[depth]);
  return [...groups.values()];
}

function branches({ members, above }) {
  const nodes = (entries) => entries.map((it) => classNode(it, above));
  const sorted = members.toSorted(byFullName);
  const groups = sorted.length > AT_ONCE ? groupsOf(sorted) : [];
  if (groups.length < 2) return nodes(sorted);
  const shared = sharedDepth(groups.flat());
  const all = groups.flatMap((paths) => {
    const members = paths.map((it) => it.at(-1));
    const common = paths[0][sharedDepth(paths) - 1];
    if (members.length <= 2 || !common) return nodes(members);
    const hidden = new Set(members.flatMap((it) => [it, ...reachable(it, (each) => each.heirs)]));
    const name = paths[0]
      .slice(shared, sharedDepth(paths))
      .map((it) => it.name)
      .join(".");
    const group = { name: name || common.name, fullName: common.fullName };
    return { package: group, count: hidden.size, members, above, shown: AT_ONCE };
  });
  return all.sort((a, b) => !a.package - !b.package);
}

const childrenOf = (node) => (node.children ??= branches(node));

/** What hangs from `node` now. The last may be `{more}`, which stands for the rest of them. */
export function visibleChildren(node) {
  if (!node.isOpen) return [];
  const all = childrenOf(node);
  if (all.length <= node.shown + 1) return all;
  return [...all.slice(0, node.shown), { more: node, count: all.length - node.shown }];
}

export function toggle(node) {
  if (node.more) node.more.shown += 3 * AT_ONCE;
  else node.isOpen = !node.isOpen;
}

export function descendantTree(entry) {
  const root = { ...classNode(entry, []), isOpen: true };
  let level = visibleChildren(root);
  let rows = level.length;
  for (let depth = 1; depth < FIRST_DEPTH; depth++) {
    // The packages open together or not at all, or the smallest would look the most important.
    const classes = level.filter((it) => it.entry && it.count).map((it) => [it]);
    for (const nodes of [...classes, level.filter((it) => it.package)]) {
      const added = nodes.reduce(
        (sum, it) => sum + Math.min(childrenOf(it).length - 1, AT_ONCE),
        0,
      );
      if (rows + added > FIRST_ROWS) continue;
      nodes.forEach((it) => (it.isOpen = true));
      rows += added;
    }
    level = level.flatMap(visibleChildren);
  }
  return root;
}
