"use strict";

// The script of every page swaps the panels, and each set of them names the instruction to mark.
new MutationObserver(() => {
  document.querySelector(".listing [aria-current]")?.removeAttribute("aria-current");
  const line = document.getElementById(document.querySelector("#current .operands").dataset.instruction);
  if (!line) return;
  line.setAttribute("aria-current", "step");
  const list = line.parentNode;
  const top = line.offsetTop - list.scrollTop;
  if (top < 0 || top + line.offsetHeight > list.clientHeight) list.scrollTop = line.offsetTop - list.clientHeight / 3;
}).observe(document.getElementById("current"), { childList: true });
