function main(n) {
  let year = 2000, month = 1, day = 1, weekday = 6, length = 31;
  let in4 = 0, in100 = 0, in400 = 0, fridays = 0;
  for (; n !== 0; n--) {
    if (day === 13 && weekday === 5) fridays++;
    weekday = weekday === 7 ? 1 : weekday + 1;
    if (day !== length) {
      day++;
      continue;
    }
    day = 1;
    if (month === 12) {
      month = 1;
      year++;
      in4 = in4 === 3 ? 0 : in4 + 1;
      in100 = in100 === 99 ? 0 : in100 + 1;
      in400 = in400 === 399 ? 0 : in400 + 1;
    } else {
      month++;
    }
    if (month === 2) length = in4 === 0 && (in100 !== 0 || in400 === 0) ? 29 : 28;
    else length = month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  }
  const state = { day, fridays, in100, in4, in400, length, month, n, weekday, year };
  for (const [name, value] of Object.entries(state)) console.log(`${name} = ${value}`);
}

main(Number(require("fs").readFileSync(0, "utf8")));
