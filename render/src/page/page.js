"use strict";

const byId = (id) => document.getElementById(id);

function foldTrees() {
  document.addEventListener("click", (event) => {
    const rule = event.target.closest("button.rule");
    if (rule) rule.setAttribute("aria-expanded", !rule.parentNode.classList.toggle("folded"));
  });
}

function explainNames() {
  document.addEventListener("mouseover", (event) => {
    const name = event.target.closest("a[href^='#']");
    const definition = name && byId(name.getAttribute("href").slice(1));
    if (definition && definition.closest(".legend")) name.title = definition.textContent;
  });
}

function markLine(number) {
  const source = byId("source");
  source?.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const line = source?.querySelector("ol").children[number - 1];
  if (!line) return;
  line.setAttribute("aria-current", "location");
  source.scrollTop = line.offsetTop - source.clientHeight / 2;
}

// A location under the pointer lights up wherever it occurs.
function pointAtLocations() {
  document.addEventListener("mouseover", (event) => {
    const pointed = event.target.closest("var");
    document.querySelectorAll("var.pointed").forEach((other) => other.classList.remove("pointed"));
    if (!pointed) return;
    for (const other of document.querySelectorAll("var")) {
      if (other.textContent === pointed.textContent) other.classList.add("pointed");
    }
  });
}

function inspect(inspector) {
  const panels = inspector.querySelectorAll("template");

  function show(judgement) {
    if (!judgement) return;
    document.querySelector(".inspected")?.classList.remove("inspected");
    judgement.classList.add("inspected");
    markLine(judgement.dataset.line);
    const panel = panels[judgement.dataset.panel];
    if (panel) byId("panel").replaceChildren(panel.content.cloneNode(true));
  }

  for (const kind of ["mouseover", "focusin"]) {
    document.addEventListener(kind, (event) => show(event.target.closest("[data-line]")));
  }
  show(document.querySelector(".tree > .inference > [data-line], .equation[data-line]"));
}

function stepThrough(list) {
  const rows = [...list.querySelectorAll(".row")];
  const last = rows.length - 1;
  const printed = rows.map((row) => row.querySelector(".note code")?.textContent);
  let current = 0;

  function show(wanted) {
    rows[current].removeAttribute("aria-current");
    current = Math.max(0, Math.min(last, wanted));
    const row = rows[current];
    row.setAttribute("aria-current", "step");
    byId("current").replaceChildren(row.nextElementSibling.content.cloneNode(true));
    markLine(row.nextElementSibling.dataset.line);

    const lines = printed.slice(0, current + 1).filter((line) => line !== undefined);
    const output = byId("current").querySelector(".output");
    output.hidden = lines.length === 0;
    output.querySelector("pre").textContent = lines.join("\n");

    byId("position").textContent = `${current} / ${last}`;
    byId("slider").value = current;
    byId("first").disabled = byId("back").disabled = current === 0;
    byId("last").disabled = byId("forward").disabled = current === last;
    // Only the list scrolls, so that the panels above it stay in view.
    const lowest = row.offsetTop + 2 * row.offsetHeight - list.clientHeight;
    list.scrollTop = Math.max(lowest, Math.min(list.scrollTop, row.offsetTop - row.offsetHeight));
  }

  const moves = { first: () => 0, back: () => current - 1, forward: () => current + 1, last: () => last };
  const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last" };
  for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", () => show(move()));
  document.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(moves[keys[event.key]]());
  });
  list.addEventListener("click", (event) => {
    const row = event.target.closest(".row");
    if (row) show(rows.indexOf(row));
  });
  byId("slider").max = last;
  byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
  show(0);
}

function markPaths(graph) {
  const vertices = [...graph.querySelectorAll(".vertex")];
  // The graph was searched breadth first, so the arrow from the lowest index is on a shortest way.
  const arrivals = new Map();
  for (const edge of graph.querySelectorAll(".edge")) {
    const best = arrivals.get(edge.dataset.to);
    if (!best || Number(edge.dataset.from) < Number(best.dataset.from)) arrivals.set(edge.dataset.to, edge);
  }

  function mark(target) {
    graph.querySelectorAll(".on-path").forEach((element) => element.classList.remove("on-path"));
    for (let index = target?.dataset.index; index !== undefined; ) {
      vertices[index].classList.add("on-path");
      const edge = index === "0" ? undefined : arrivals.get(index);
      edge?.classList.add("on-path");
      index = edge?.dataset.from;
    }
  }

  graph.addEventListener("click", (event) => mark(event.target.closest(".vertex")));
  graph.addEventListener("keydown", (event) => event.key === "Enter" && mark(event.target.closest(".vertex")));
  const [start, frame] = [vertices[0].getBoundingClientRect(), graph.getBoundingClientRect()];
  graph.scrollLeft = start.left + start.width / 2 - frame.left - frame.width / 2;
}

foldTrees();
explainNames();
pointAtLocations();
if (byId("inspector")) inspect(byId("inspector"));
if (byId("rows")) stepThrough(byId("rows"));
if (byId("graph")) markPaths(byId("graph"));
