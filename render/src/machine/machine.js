"use strict";

// The script of every page swaps the panels. Each set of them names the source line and the instruction to mark.
new MutationObserver(() => {
  document.querySelectorAll(".listing [aria-current]").forEach((line) => line.removeAttribute("aria-current"));
  for (const id of document.querySelector("#current [data-marks]").dataset.marks.split(" ")) {
    const line = id && document.getElementById(id);
    if (!line) continue;
    line.setAttribute("aria-current", "step");
    const list = line.parentNode;
    const top = line.offsetTop - list.scrollTop;
    if (top < 0 || top + line.offsetHeight > list.clientHeight) list.scrollTop = line.offsetTop - list.clientHeight / 3;
  }
}).observe(document.getElementById("current"), { childList: true });
