// The lattice points in one octant of a ball of radius n, found by walking along the rim of each slice.
/** @param {number} n */
function main(n) {
  let points = 0;
  for (let z = 0; n >= z; z++) {
    let y = n, room;
    for (let x = 0; (room = n * n - z * z - x * x) >= 0; x++) {
      while (y * y > room) y--;
      points += y + 1;
    }
  }
  console.log(`${points}`);
}

main(parseInt(require("fs").readFileSync(0, "utf8"), 10));
