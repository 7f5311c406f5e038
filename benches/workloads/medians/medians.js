// Sorts n triples of pseudo-random numbers. Sums their medians, and the smaller gap beside each.
// JavaScript passes no references, so each variable is a small object.
/** @typedef {{value: number}} Cell */

/** @type {(seed: Cell, target: Cell) => void} */
const draw = (seed, target) => {
  seed.value = (seed.value * 16807) % 2147483647;
  target.value = seed.value % 1000;
};

/** @type {(low: Cell, high: Cell) => void} */
const order = (low, high) => {
  if (low.value > high.value) {
    const kept = low.value;
    low.value = high.value;
    high.value = kept;
  }
};

/** @type {(a: Cell, b: Cell, c: Cell) => void} */
const sort = (a, b, c) => {
  order(a, b);
  order(b, c);
  order(a, b);
};

/** @type {(total: Cell, amount: number) => void} */
const add = (total, amount) => {
  total.value += amount;
};

/** @type {(a: number, b: number) => number} */
const smaller = (a, b) => (a < b ? a : b);

/** @param {number} n */
function main(n) {
  const state = { value: 42 }, medians = { value: 0 }, gaps = { value: 0 };
  for (; n > 0; n--) {
    const x = { value: 0 }, y = { value: 0 }, z = { value: 0 };
    draw(state, x);
    draw(state, y);
    draw(state, z);
    sort(x, y, z);
    add(medians, y.value);
    add(gaps, smaller(y.value - x.value, z.value - y.value));
  }
  console.log(`${medians.value}\n${gaps.value}`);
}

main(parseInt(require("fs").readFileSync(0, "utf8"), 10));
