// Counts the palindromes, the Luhn numbers and the multiples of their digit sum below n.
/** @param {number} n */
function main(n) {
  let palindromes = 0, valid = 0, harshad = 0;
  for (let i = 1; i < n; i++) {
    let rest = i, reversed = 0, sum = 0, luhn = 0, doubled = 0;
    while (rest > 0) {
      const digit = rest % 10;
      rest = Math.trunc(rest / 10);
      reversed = reversed * 10 + digit;
      sum += digit;
      if (doubled === 0) luhn += digit;
      else if (digit < 5) luhn += 2 * digit;
      else luhn += 2 * digit - 9;
      doubled = 1 - doubled;
    }
    if (reversed === i) palindromes++;
    if (luhn % 10 === 0) valid++;
    if (i % sum === 0) harshad++;
  }
  console.log(`${palindromes}\n${valid}\n${harshad}`);
}

main(parseInt(require("fs").readFileSync(0, "utf8"), 10));
