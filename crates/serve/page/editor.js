// A text area over a coloured copy of its text, which also shows the place of an error.

import { sparql } from "./code.js";
import { html, replace } from "./dom.js";

export class Editor {
  #copy = html("div.copy", { "aria-hidden": "true" });
  input = html("textarea", { "aria-label": "SPARQL", spellcheck: "false", autocapitalize: "off" });
  element = html("div.editor", this.#copy, this.input);

  constructor(text) {
    this.input.value = text;
    this.input.addEventListener("input", () => this.paint());
    this.paint();
  }

  get text() {
    return this.input.value;
  }

  /** The text before, of and after the word at a place. Columns count characters, from 1. */
  #around({ line, column }) {
    const characters = [...(this.text.split("\n")[line - 1] ?? "")];
    const [, word, after] = /^(\S*)(.*)$/s.exec(characters.slice(column - 1).join(""));
    return [characters.slice(0, column - 1).join(""), word, after];
  }

  paint(fault) {
    const lines = this.text.split("\n").map((text, index) => {
      if (fault?.line !== index + 1) return html("div.line", sparql(text));
      const [before, word, after] = this.#around(fault);
      return html("div.line.faulty", sparql(before), html("span.fault", word), sparql(after));
    });
    replace(this.#copy, lines);
  }

  pointAt(fault) {
    this.paint(fault);
    const earlier = this.text.split("\n").slice(0, fault.line - 1);
    const offset = [...earlier, this.#around(fault)[0]].join("\n").length;
    this.input.focus();
    this.input.setSelectionRange(offset, offset);
  }
}
