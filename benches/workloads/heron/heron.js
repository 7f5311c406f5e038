function root(square) {
  let low = 0, high = 1;
  while (high * high <= square) high *= 2;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (middle * middle <= square) low = middle;
    else high = middle;
  }
  return low;
}

function main(n) {
  let triangles = 0, areas = 0;
  for (let a = 1; a <= n; a++)
    for (let b = a; b <= n; b++)
      for (let c = b; c <= n && c < a + b; c++) {
        const product = (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c);
        if (product % 16 !== 0) continue;
        const area = root(product / 16);
        if (16 * area * area === product) {
          triangles++;
          areas += area;
        }
      }
  console.log(`${triangles}\n${areas}`);
}

main(Number(require("fs").readFileSync(0, "utf8")));
