// A library's documentation, which is HTML that nobody vouches for.
//
// It is parsed into a document that runs and loads nothing. No node of that reaches the page: new
// ones are built, from the elements and attributes that are listed here.

import { classNamed, decoded } from "./catalogue.js";
import { html } from "./dom.js";
import { classAddress } from "./links.js";

const names = (text) => new Set(text.trim().split(/\s+/));

const KEPT = names(`
  abbr address b blockquote br caption cite code dd del dfn div dl dt em figcaption figure hr i ins
  kbd li ol p pre q s samp small span strong sub sup table tbody td tfoot th thead tr u ul var`);
/** Headings come below those of the page. */
const RENAMED = new Map(
  Object.entries({
    h1: "h3",
    h2: "h3",
    h3: "h3",
    h4: "h3",
    h5: "h4",
    h6: "h5",
    center: "div",
    font: "span",
    strike: "s",
    tt: "code",
  }),
);
/** These go with all that is in them. Of any other element the content stays. */
const DROPPED = names(`
  applet audio button canvas embed frameset iframe input noembed noframes noscript object
  script select style svg template textarea title video`);
const NUMBERS = ["colspan", "rowspan", "start"];
/** Nothing here can move an element or name an address. */
const STYLES = names("font-style font-weight text-align text-decoration vertical-align");
const DEEPEST = 100;
const REPORTED_ATTRIBUTES = /(?:\bstyle|(?<=\s)on[a-z]+)(?=\s*=)/gi;

const inert = { createHTML: (text) => text };
const policy = globalThis.trustedTypes?.createPolicy("documentation", inert) ?? inert;

/** For quiet, not for safety: browsers report these as violations even in an inert document. */
function withoutViolations(text) {
  return text
    .replace(/<(\/?)style\b/gi, "<$1noembed")
    .replace(/<base\b/gi, "<br hidden")
    .replace(/<[a-z][^<>]*>/gi, (tag) => tag.replace(REPORTED_ATTRIBUTES, "data-$&"));
}

function copyStyle(source, element) {
  const declarations = (source.getAttribute("data-style") ?? "").split(";");
  const styles = new Map(declarations.map((it) => it.split(":").map((part) => part.trim())));
  const attributes = { align: "text-align", valign: "vertical-align", color: "color" };
  for (const [attribute, name] of Object.entries(attributes)) {
    if (source.hasAttribute(attribute)) styles.set(name, source.getAttribute(attribute));
  }
  for (const [name, value = ""] of styles) {
    if (name === "font-family" && /courier|mono/i.test(value)) element.classList.add("fixed");
    if (!/^(#[\da-f]+|[a-z-]+|\d00)$/i.test(value)) continue;
    if (STYLES.has(name)) element.style.setProperty(name, value);
    // The colours were chosen for white paper.
    if (name === "color")
      element.style.color = `color-mix(in oklab, ${value} var(--ink), var(--text))`;
  }
}

/** `modelica://A.B/c.png#d` and `modelica:/A.B/c.png#d` have a name, a path and an anchor. */
function modelicaUri(address) {
  const [, name, path, anchor] = /^modelica:\/+([^/#]+)\/?([^#]*)#?(.*)$/i.exec(address) ?? [];
  return name && { name: decoded(name), path: decoded(path), anchor };
}

function imageAddress(uri) {
  const parts = [uri.name, ...uri.path.split("/")];
  const isImage = /\.(bmp|gif|jpe?g|png|svg|webp)$/i.test(uri.path);
  return isImage && !parts.includes("..") && `images/${parts.map(encodeURIComponent).join("/")}`;
}

const anchorOf = (name) => name && `doc-${name}`;

function link(source, owner) {
  const address = source.getAttribute("href")?.trim();
  if (!address) return html("span");
  const outward = { target: "_blank", rel: "noopener noreferrer", title: address };
  if (/^(https?:\/\/|mailto:)/i.test(address))
    return html("a.outward", { href: address, ...outward });
  const uri = address.startsWith("#")
    ? { name: owner.fullName, anchor: address.slice(1) }
    : modelicaUri(address);
  if (uri && !uri.path && classNamed(uri.name)) {
    return html("a", { href: classAddress(uri.name, anchorOf(uri.anchor)), title: uri.name });
  }
  if (uri?.path && imageAddress(uri)) return html("a", { href: imageAddress(uri), ...outward });
  return html("span.unlinked", { title: uri && `Not available here: ${address}` });
}

function image(source) {
  const address = source.getAttribute("src")?.trim() ?? "";
  const alt = source.getAttribute("alt")?.trim();
  const isInline = /^data:image\/(png|gif|jpeg|webp);base64,/i.test(address);
  const uri = modelicaUri(address);
  const src = isInline ? address : uri && imageAddress(uri);
  const label = alt || (address.startsWith("data:") ? "" : address.split("/").pop());
  const title = `This image is not available: ${address.slice(0, 200)}`;
  const absent = html("span.absent-image", { title }, label);
  if (!src) return absent;
  const width = /^\d{1,4}$/.test(source.getAttribute("width")) && source.getAttribute("width");
  return html("img", { onerror: (event) => event.target.replaceWith(absent), alt, width, src });
}

function rebuild(source, owner, depth) {
  if (source instanceof Text) return source.data;
  // A form is told by its class, since its fields can stand in for any of its properties.
  if (!(source instanceof Element) || source instanceof HTMLFormElement) return null;
  const name = source.localName;
  if (DROPPED.has(name) || depth > DEEPEST) return null;
  if (source.hasAttribute("hidden")) return null;
  if (name === "img") return image(source);
  const children = [...source.childNodes].flatMap((it) => rebuild(it, owner, depth + 1) ?? []);
  const tag = KEPT.has(name) ? name : RENAMED.get(name);
  if (!tag && name !== "a") return children;
  const element = tag ? document.createElement(tag) : link(source, owner);
  children.forEach((child) => element.append(child));
  for (const attribute of NUMBERS) {
    const value = source.getAttribute(attribute);
    if (/^\d{1,3}$/.test(value)) element.setAttribute(attribute, value);
  }
  const anchor = source.getAttribute("id") ?? source.getAttribute("name");
  if (anchor) element.dataset.anchor = anchorOf(anchor);
  copyStyle(source, element);
  if (name !== "table") return element;
  element.classList.toggle("ruled", Number(source.getAttribute("border")) > 0);
  return html("div.scroller", element);
}

/** Nothing if there is nothing to see. */
export function documentation(text, owner) {
  // Only text that starts with a tag is HTML.
  if (!/^\s*</.test(text)) return text.trim() ? html("div.documentation.plain", text) : null;
  const markup = policy.createHTML(withoutViolations(text));
  const parsed = new DOMParser().parseFromString(markup, "text/html");
  // `parsed.body` would be the image that is named `body`, if there were one.
  const body = Document.prototype.querySelector.call(parsed, "body");
  const element = html("div.documentation", body && rebuild(body, owner, 0));
  return element.textContent.trim() || element.querySelector("img, .absent-image") ? element : null;
}
