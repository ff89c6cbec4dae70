"use strict";

// The filter's state lives in the address, so that a filtered list can be linked to.
function enableFilter(form) {
  const { text, verdict } = form.elements;
  const rows = [...document.querySelectorAll("#claims > li")];

  function apply() {
    const words = text.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const content = `${row.textContent} ${row.dataset.text}`.toLowerCase();
      const wanted = !verdict.value || row.dataset.verdict === verdict.value;
      row.hidden = !(wanted && words.every((word) => content.includes(word)));
    }
    form.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
  }

  function readAddress() {
    const state = new URLSearchParams(location.hash.slice(1));
    text.value = state.get("text") ?? "";
    verdict.value = "";
    verdict.value = state.get("verdict") ?? "";
    apply();
  }

  form.addEventListener("input", () => {
    apply();
    history.replaceState(null, "", `#${new URLSearchParams(new FormData(form))}`);
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  window.addEventListener("hashchange", readAddress);
  form.hidden = false;
  readAddress();
}

// Pointing at a node picks out its arrows. A graph wider than its box starts at its subject, or its middle.
function enableGraph(graph) {
  function pickOut(node) {
    for (const edge of graph.querySelectorAll(".edge")) {
      edge.classList.toggle("picked", [edge.dataset.from, edge.dataset.to].includes(node?.dataset.id));
    }
  }

  for (const type of ["pointerover", "focusin"]) {
    graph.parentElement.addEventListener(type, (event) => pickOut(event.target.closest(".node")));
  }
  graph.addEventListener("pointerleave", () => pickOut(null));
  const box = graph.parentElement;
  const subject = (graph.querySelector(".here") ?? graph).getBoundingClientRect();
  box.scrollLeft = subject.x + subject.width / 2 - box.getBoundingClientRect().x - box.clientWidth / 2;
}

document.querySelectorAll("#filter").forEach(enableFilter);
document.querySelectorAll(".graph").forEach(enableGraph);
