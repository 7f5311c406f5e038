// Counts the odd numbers below n that pass the Miller-Rabin test to base 2, and to bases 2 and 3.
/** @type {(m: number, a: number, b: number) => number} */
const times = (m, a, b) => (a * b) % m;

/** @type {(m: number, base: number, exponent: number) => number} */
const power = (m, base, exponent) => {
  let product = 1, square = base;
  while (exponent > 0) {
    if (exponent % 2 === 1) product = times(m, product, square);
    square = times(m, square, square);
    exponent = Math.trunc(exponent / 2);
  }
  return product;
};

/** @type {(m: number, base: number) => boolean} */
const passes = (m, base) => {
  let odd = m - 1, twos = 0;
  while (odd % 2 === 0) {
    odd = odd / 2;
    twos++;
  }
  let x = power(m, base, odd);
  if (x === 1) return true;
  while (twos > 0) {
    if (x === m - 1) return true;
    x = times(m, x, x);
    twos--;
  }
  return false;
};

/** @param {number} n */
function main(n) {
  let once = 0, twice = 0;
  for (let candidate = 5; candidate < n; candidate += 2) {
    if (passes(candidate, 2)) {
      once++;
      if (passes(candidate, 3)) twice++;
    }
  }
  console.log(`${once}\n${twice}`);
}

main(parseInt(require("fs").readFileSync(0, "utf8"), 10));
