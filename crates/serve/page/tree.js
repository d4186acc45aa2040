// The packages as a tree. A branch is built when it is first opened.

import { pathTo, roots } from "./catalogue.js";
import { html } from "./dom.js";
import { badge, classAddress } from "./links.js";

const items = new Map();
const entries = new WeakMap();
/** Opened only to show a class that was reached in another way, and closed again after it. */
let revealed = [];
const tree = html("ul", { role: "tree", "aria-label": "Packages", onkeydown: onKey });

function branch(entry) {
  const item = html(
    "a",
    {
      role: "treeitem",
      href: classAddress(entry.fullName),
      title: entry.description,
      tabindex: -1,
      "aria-level": pathTo(entry).length,
      "aria-expanded": entry.children.length > 0 && "false",
    },
    html("span.twisty", { onclick: (event) => toggle(event, entry) }),
    badge(entry),
    html("span", { class: entry.isDependency && "dependency" }, entry.name),
  );
  items.set(entry, item);
  entries.set(item, entry);
  return html("li", { role: "none" }, item);
}

const isOpen = (entry) => items.get(entry).getAttribute("aria-expanded") === "true";

function setOpen(entry, open) {
  const item = items.get(entry);
  if (!item || !entry.children.length) return;
  if (!item.nextSibling) item.after(html("ul", { role: "group" }, entry.children.map(branch)));
  item.nextSibling.hidden = !open;
  item.setAttribute("aria-expanded", open);
  if (!open && item.nextSibling.querySelector('[tabindex="0"]')) makeTabStop(item);
}

function toggle(event, entry) {
  if (!entry.children.length) return;
  event.preventDefault();
  setOpen(entry, !isOpen(entry));
}

/** The whole tree is one stop for the Tab key. */
function makeTabStop(item) {
  tree.querySelector('[tabindex="0"]')?.setAttribute("tabindex", -1);
  item?.setAttribute("tabindex", 0);
}

function onKey(event) {
  const entry = entries.get(event.target);
  if (!entry || event.altKey || event.ctrlKey || event.metaKey) return;
  const visible = [...tree.querySelectorAll("a")].filter((it) => it.offsetParent);
  const index = visible.indexOf(event.target);
  const actions = {
    ArrowDown: () => visible[index + 1],
    ArrowUp: () => visible[index - 1],
    ArrowRight: () => (isOpen(entry) ? visible[index + 1] : setOpen(entry, true)),
    ArrowLeft: () => (isOpen(entry) ? setOpen(entry, false) : items.get(entry.parent)),
    Home: () => visible[0],
    End: () => visible.at(-1),
  };
  if (!actions[event.key]) return;
  event.preventDefault();
  const next = actions[event.key]();
  if (next) makeTabStop(next);
  next?.focus();
}

export function buildTree() {
  roots.forEach((root) => tree.append(branch(root)));
  const own = roots.filter((it) => !it.isDependency);
  if (own.length <= 1) setOpen(roots[0], true);
  makeTabStop(items.get(roots[0]));
  return tree;
}

/** Marks `entry` as the class that is shown, or none. */
export function reveal(entry) {
  tree.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const path = pathTo(entry);
  // Nothing may move while the user is working in the tree.
  if (tree.contains(document.activeElement)) revealed = [];
  else if (entry) {
    revealed.filter((it) => !path.includes(it)).forEach((it) => setOpen(it, false));
    revealed = path.filter((it) => revealed.includes(it) || !items.has(it) || !isOpen(it));
  }
  path.forEach((it) => setOpen(it, true));
  const item = items.get(entry);
  if (!item) return;
  item.setAttribute("aria-current", "page");
  makeTabStop(item);
  const sidebar = tree.parentElement;
  const top = item.getBoundingClientRect().top - sidebar.getBoundingClientRect().top;
  if (top < 0 || top > sidebar.clientHeight - 40)
    sidebar.scrollTop += top - sidebar.clientHeight / 3;
}
