// Building elements. Strings always become text, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value != null && value !== false) element.setAttribute(name, value);
  }
  replace(element, children);
  return element;
}

/** Lists are flattened, and what is absent or false is left out. */
export function replace(element, ...children) {
  const fragment = new DocumentFragment();
  for (const child of children.flat(Infinity)) {
    if (child != null && child !== false) fragment.append(child);
  }
  element.replaceChildren(fragment);
}

/** `tag` may carry classes, as in `p.note`. An object after it holds attributes and listeners. */
export function html(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  const element = fill(document.createElement(name), attributes, children);
  if (classes.length) element.classList.add(...classes);
  return element;
}

export function svg(name, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

export function joined(items, separator) {
  return items.flatMap((item, index) => (index ? [separator, item] : [item]));
}

/** A dotted name that may wrap after each dot. */
export function breakable(name) {
  return name.split(/(?<=\.)/).flatMap((part, index) => (index ? [html("wbr"), part] : [part]));
}

/** A message of the server, which has code between backticks. */
export function sentence(message) {
  return message.split(/`([^`]*)`/).map((part, index) => (index % 2 ? html("code", part) : part));
}

export function counted(count, singular, plural = `${singular}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? singular : plural}`;
}

/** Appends `items` to `container` a page at a time. Returns the button for the next page. */
export function paged(container, items, render, size) {
  let shown = 0;
  const button = html("button.more", { onclick: showPage });
  function showPage() {
    container.append(...items.slice(shown, shown + size).map(render));
    shown += size;
    button.hidden = shown >= items.length;
    button.textContent = `Show more (${(items.length - shown).toLocaleString("en")} left)`;
  }
  showPage();
  return button;
}

export function table(headings, body) {
  const head = html(
    "thead",
    html(
      "tr",
      headings.map((it) => html("th", { scope: "col" }, it)),
    ),
  );
  return html("div.scroller", html("table.data", head, body));
}

export function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}
