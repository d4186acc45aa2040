// The drawing of a class with its ancestors above it and its descendants to its right.

import { ancestorRows, middleOf } from "./ancestors.js";
import { placeOf } from "./catalogue.js";
import { descendantTree, toggle, visibleChildren } from "./descendants.js";
import { html, replace, svg } from "./dom.js";
import { classAddress, familyOf } from "./links.js";

const HEIGHT = 38;
const PADDING = 11;
const MARGIN = 6;
const ANCESTOR_STEP = HEIGHT + 34;
const ROW_STEP = HEIGHT + 7;
const COLUMN_GAP = 40;
const KNOB_WIDTH = 46;
/** As in class.css. */
const [NAME_FONT, PLACE_FONT] = ["600 13px", "10.5px"];
const [LONGEST_NAME, LONGEST_PLACE] = [40, 32];

const ruler = document.createElement("canvas").getContext("2d");

function measure(text, font) {
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

/** A name, and below it the end of the name of its package. */
function labelOf(entry) {
  const name =
    entry.name.length > LONGEST_NAME ? `${entry.name.slice(0, LONGEST_NAME)}…` : entry.name;
  const whole = placeOf(entry);
  const place =
    whole.length > LONGEST_PLACE
      ? `…${whole.slice(-LONGEST_PLACE).replace(/^[^.]*\./, "")}`
      : whole;
  const width = Math.max(measure(name, NAME_FONT), measure(place, PLACE_FONT));
  return { name, place, width: Math.ceil(width) + 2 * PADDING };
}

function box({ name, place }, x, y, width) {
  return [
    svg("rect", { x, y, width, height: HEIGHT, rx: 6 }),
    svg("text", { class: "name", x: x + PADDING, y: y + (place ? 16 : 23.5) }, name),
    svg("text", { class: "place", x: x + PADDING, y: y + 30 }, place),
  ];
}

function classBox(entry, x, y, width, isCurrent) {
  const styles = ["node", familyOf(entry), entry.isPartial && "partial", isCurrent && "current"];
  const href = entry.kind && !isCurrent && classAddress(entry.fullName, "section-inheritance");
  const attributes = {
    class: styles.filter(Boolean).join(" "),
    href,
    "aria-label": entry.fullName,
  };
  const title = svg("title", {}, [entry.fullName, entry.description].filter(Boolean).join("\n"));
  return svg(href ? "a" : "g", attributes, title, box(labelOf(entry), x, y, width));
}

const edge = (d) => svg("path", { class: "edge", d });

/** Points up from `(x, y)` if not turned. */
function arrow(x, y, turn = 0) {
  const transform = `translate(${x} ${y}) rotate(${turn})`;
  return svg("path", { class: "arrow", d: "M0 0l5 8h-10z", transform });
}

class Drawing {
  edges = [];
  boxes = [];
  width = 0;
  height = 0;
  /** For each node of the tree, what takes the focus for it. */
  controls = new Map();

  constructor(onToggle) {
    this.onToggle = onToggle;
  }

  add(element, right, top) {
    this.boxes.push(element);
    this.width = Math.max(this.width, right);
    this.height = Math.max(this.height, top + HEIGHT);
  }

  /** Returns the top of the class itself. */
  ancestors(rows) {
    const topOf = (level) => (rows.length - 1 - level) * ANCESTOR_STEP;
    rows.forEach((row, level) => {
      for (const place of row) {
        const [x, top] = [middleOf(place), topOf(level)];
        const [bottom, below] = [top + HEIGHT, topOf(level - 1)];
        for (const from of place.heirs.map(middleOf)) {
          const [start, bend] = [bottom + 8, (bottom + 8 + below) / 2];
          this.edges.push(
            edge(
              `M${x} ${place.entry ? start : top}V${start}C${x} ${bend} ${from} ${bend} ${from} ${below}`,
            ),
          );
        }
        if (!place.entry) this.width = Math.max(this.width, x);
        else
          this.add(
            classBox(place.entry, place.x, top, place.width, !level),
            place.x + place.width,
            top,
          );
        if (place.entry && level) this.boxes.push(arrow(x, bottom));
      }
    });
    return topOf(0);
  }

  /** Draws what hangs from `node`, whose right edge is at `right`. Returns the next free top. */
  descendants(node, right, top) {
    const children = visibleChildren(node);
    if (!children.length) return top + ROW_STEP;
    const [left, trunk, start] = [right + COLUMN_GAP, right + COLUMN_GAP / 2 + 3, top + HEIGHT / 2];
    const labels = children.map((it) =>
      labelOf(it.entry ?? it.package ?? { name: `${it.count} more`, fullName: "" }),
    );
    const width = Math.max(...labels.map((it) => it.width));
    if (node.entry) this.boxes.push(arrow(right, start, -90));
    children.forEach((child, index) => {
      const y = top + HEIGHT / 2;
      const way = index ? `H${trunk}V${y - 7}q0 7 7 7` : "";
      this.edges.push(edge(`M${right} ${start}${way}H${left}`));
      top = this.descendants(child, this.branch(child, labels[index], left, top, width), top);
    });
    return top;
  }

  /** Returns its right edge. */
  branch(node, label, x, y, width) {
    const hasKnob = node.count > 0 && !node.more;
    const right = x + width + (hasKnob ? KNOB_WIDTH : 0);
    const sign = node.isOpen ? "−" : `+${node.count}`;
    const knob = hasKnob && [
      svg("rect", {
        class: "knob",
        x: x + width + 4,
        y: y + 8,
        width: KNOB_WIDTH - 4,
        height: 22,
        rx: 11,
      }),
      svg("text", { class: "count", x: x + width + 2 + KNOB_WIDTH / 2, y: y + 23 }, sign),
    ];
    if (node.entry) this.add(classBox(node.entry, x, y, width), right, y);
    if (node.count)
      this.add(this.control(node, node.entry ? knob : [box(label, x, y, width), knob]), right, y);
    return right;
  }

  control(node, content) {
    const onclick = () => this.onToggle(node);
    const onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      onclick();
    };
    const label = node.more
      ? `Show more (${node.count} left)`
      : `Descendants ${node.entry ? "of" : "in"} ${(node.entry ?? node.package).fullName}`;
    const states = { "aria-label": label, "aria-expanded": !node.more && String(!!node.isOpen) };
    const attributes = {
      class: "control",
      role: "button",
      tabindex: 0,
      onclick,
      onkeydown,
      ...states,
    };
    this.controls.set(node, svg("g", attributes, svg("title", {}, label), content));
    return this.controls.get(node);
  }

  finish() {
    const [width, height] = [this.width + 2 * MARGIN, this.height + 2 * MARGIN];
    const viewBox = `${-MARGIN} ${-MARGIN} ${width} ${height}`;
    const attributes = { width, height, viewBox, role: "group", "aria-label": "Inheritance" };
    return svg("svg", attributes, this.edges, this.boxes);
  }
}

export function inheritanceGraph(entry) {
  const rows = ancestorRows(entry, (it) => labelOf(it).width);
  const tree = descendantTree(entry);
  const frame = html("div.graph.scroller");
  const draw = () => {
    const drawing = new Drawing((node) => {
      const firstHidden = node.more?.children[node.more.shown];
      toggle(node);
      const { controls } = draw();
      const focus = controls.get(node) ?? controls.get(firstHidden) ?? controls.get(node.more);
      focus?.focus({ preventScroll: true });
      // The new column is to the right of it.
      if (node.isOpen) frame.scrollTo({ left: focus.getBBox().x - frame.clientWidth / 3 });
    });
    drawing.descendants(tree, rows[0][0].width, drawing.ancestors(rows));
    replace(frame, drawing.finish());
    return drawing;
  };
  draw();
  return frame;
}
