"use strict";

const form = document.querySelector("form");
const classes = [...document.querySelectorAll("section")].map((section) => ({
  section,
  name: section.querySelector("h2").childNodes[1].textContent.toLowerCase(),
  link: document.querySelector(`nav a[href="#${section.id}"]`),
  changes: [...section.querySelectorAll("details")],
}));

function filter() {
  const impacts = new Set([...form.querySelectorAll(":checked")].map((box) => box.value));
  const words = form.querySelector("[type=search]").value.toLowerCase().split(/\s+/);
  for (const { section, name, link, changes } of classes) {
    for (const change of changes) {
      const text = name + change.querySelector(".what").textContent.toLowerCase();
      change.hidden = !impacts.has(change.dataset.impact) || !words.every((it) => text.includes(it));
    }
    section.hidden = changes.every((change) => change.hidden);
    // A package stays in the tree for the sake of the classes in it.
    link.classList.toggle("quiet", section.hidden);
    link.hidden = section.hidden && !link.matches("summary a");
  }
  for (const branch of document.querySelectorAll("nav details")) {
    const count = branch.querySelectorAll("a:not(.quiet)").length;
    branch.hidden = count === 0;
    branch.querySelector("small").textContent = count;
  }
  document.getElementById("nothing").hidden = classes.some((it) => !it.section.hidden);
}

form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
filter();
