// The frame of the page, and the way from an address to its view.

import { classNamed, loadCatalogue } from "./catalogue.js";
import { classView } from "./class-view.js";
import { html, replace, sentence } from "./dom.js";
import { currentRoute, searchAddress } from "./links.js";
import { queryView } from "./query-view.js";
import { moveThroughHits, searchView } from "./search-view.js";
import { buildTree, reveal } from "./tree.js";
import { welcomeView } from "./welcome-view.js";

const [main, sidebar, box, menu] = ["view", "sidebar", "search", "menu"].map((id) =>
  document.getElementById(id),
);
/** How far each entry of the history was scrolled. */
const scrolled = new Map();
let pending = new AbortController();
let shownClass;
/** The entry that is on the screen. `history.state` changes before the screen does. */
let shownKey;

/** A view is a `title` and its `content`, and perhaps an element to `focus`. */
async function viewOf({ view, name, fields }, signal) {
  if (view === "class") return classView(name, signal);
  if (view === "search") return searchView(fields);
  if (view === "query") return queryView(fields, signal);
  return welcomeView();
}

function failure(error) {
  return { title: "Error", content: html("p.problem", { role: "alert" }, sentence(error.message)) };
}

async function show() {
  const route = currentRoute();
  const entry = route.view === "class" ? classNamed(route.name) : undefined;
  if (!history.state) history.replaceState({ key: Math.random() }, "");
  const { key } = history.state;
  scrolled.set(shownKey, main.scrollTop);
  const position = scrolled.get(key);
  pending.abort();
  const { signal } = (pending = new AbortController());
  if (route.view !== "search") box.value = "";
  else if (box.value !== route.fields.get("q")) box.value = route.fields.get("q") ?? "";
  setMenu(false);
  if (!entry || entry !== shownClass) {
    reveal(entry);
    main.setAttribute("aria-busy", true);
    const view = await viewOf(route, signal).catch(failure);
    if (signal.aborted) return;
    shownClass = view.entry;
    document.title = [view.title, "moxml"].filter(Boolean).join(" · ");
    replace(main, html("div.sheet", { class: `${route.view}-view` }, view.content));
    const keepsFocus = route.view === "search" ? box : sidebar;
    if (!keepsFocus.contains(document.activeElement) || !document.activeElement.offsetParent) {
      (view.focus ?? main).focus({ preventScroll: true });
    }
  }
  shownKey = key;
  main.removeAttribute("aria-busy");
  main.scrollTop = position ?? 0;
  pointAt(route.fields.get("at"), position === undefined);
}

function pointAt(anchor, scrolls) {
  main.querySelector(".target")?.classList.remove("target");
  const target = anchor && main.querySelector(`[data-anchor="${CSS.escape(anchor)}"]`);
  if (!target) return;
  target.closest("details")?.setAttribute("open", "");
  target.classList.add("target");
  if (scrolls) target.scrollIntoView();
}

function setMenu(open) {
  menu.setAttribute("aria-expanded", open);
  document.body.classList.toggle("menu-open", open);
}

/** One search is one step in the history, however many keys it takes. */
function onTyping() {
  const { view, fields } = currentRoute();
  if (view === "search")
    history.replaceState(null, "", searchAddress(box.value, fields.get("kind")));
  else history.pushState(null, "", searchAddress(box.value));
  show();
}

function onKey(event) {
  const isCommand = event.ctrlKey || event.metaKey;
  const isTyping = event.target.matches("input, textarea, select");
  if (isCommand ? event.key === "k" : event.key === "/" && !isTyping) {
    event.preventDefault();
    box.focus();
    box.select();
  } else if (event.key === "Escape") setMenu(false);
  else moveThroughHits(event, box);
}

function setUpTheme() {
  const { dataset } = document.documentElement;
  const systemTheme = () => (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  document.getElementById("theme").addEventListener("click", () => {
    dataset.theme = (dataset.theme || systemTheme()) === "dark" ? "light" : "dark";
    // Choosing the system's theme means following the system again.
    if (dataset.theme === systemTheme()) dataset.theme = "";
    localStorage.setItem("theme", dataset.theme);
  });
  try {
    dataset.theme = localStorage.getItem("theme") ?? "";
  } catch {
    // The browser is set to store nothing.
  }
}

setUpTheme();
try {
  await loadCatalogue();
  sidebar.append(buildTree());
  addEventListener("hashchange", show);
  addEventListener("keydown", onKey);
  box.addEventListener("input", onTyping);
  menu.addEventListener("click", () => setMenu(!document.body.classList.contains("menu-open")));
  sidebar.addEventListener("click", (event) => event.defaultPrevented || setMenu(false));
  document.getElementById("skip").addEventListener("click", () => main.focus());
  if (box.value && document.activeElement === box) onTyping();
  else show();
} catch (error) {
  replace(main, html("div.sheet", failure(error).content));
}
