// Keywords in capitals, a statement a line, END after each body, and a final state that Node.js prints.

const text = require("fs").readFileSync(process.argv[2], "utf8");
const tokens = [...text.match(/\w+|:=|[<>!]=|\S/g), "EOF"];
const state = new Map();

const levels = [
  { OR: (a, b) => a() || b() },
  { AND: (a, b) => a() && b() },
  { "=": (a, b) => a() === b(), "!=": (a, b) => a() !== b(), "<": (a, b) => a() < b(), "<=": (a, b) => a() <= b() },
  { "+": (a, b) => a() + b(), "-": (a, b) => a() - b() },
  { "*": (a, b) => a() * b(), "/": (a, b) => quotient(a(), b()), "%": (a, b) => a() % b() },
];

function quotient(a, b) {
  return BigInt(Math.trunc(Number(a) / Number(b))); // mended: return a / b;
}

const accept = (token) => tokens[0] === token && tokens.shift();

function expect(token) {
  if (!accept(token)) throw new SyntaxError(`expected ${token}, found ${tokens[0]}`);
}

function name() {
  if (!/^[a-z]\w*$/.test(tokens[0])) throw new SyntaxError(`unexpected ${tokens[0]}`);
  return tokens.shift();
}

function expression(level = 0) {
  if (level === levels.length) return operand();
  let result = expression(level + 1);
  while (Object.hasOwn(levels[level], tokens[0])) {
    const [left, apply, right] = [result, levels[level][tokens.shift()], expression(level + 1)];
    result = () => apply(left, right);
  }
  return result;
}

function operand() {
  const prefix = accept("(") || accept("-") || accept("NOT");
  if (prefix) {
    const inner = prefix === "(" ? [expression(), expect(")")][0] : operand();
    return { "(": inner, "-": () => -inner(), NOT: () => !inner() }[prefix];
  }
  const word = /^\d+$/.test(tokens[0]) ? BigInt(tokens.shift()) : name();
  return () => (typeof word === "bigint" ? word : (state.get(word) ?? 0n));
}

function sequence() {
  const statements = [];
  while (!["END", "ELSE", "EOF"].includes(tokens[0])) statements.push(statement());
  return () => statements.forEach((run) => run());
}

function statement() {
  if (accept("WHILE")) {
    const [test, , body] = [expression(), expect("DO"), sequence(), expect("END")];
    return () => { while (test()) body(); };
  }
  if (accept("IF")) {
    const [test, , then, otherwise] = [expression(), expect("THEN"), sequence(), accept("ELSE") && sequence(), expect("END")];
    return () => (test() ? then() : otherwise && otherwise());
  }
  const [target, , value] = [name(), expect(":="), expression()];
  return () => state.set(target, value());
}

const program = sequence();
expect("EOF");
program();
// Without the option, Node.js lists only the first hundred variables.
console.dir(state, { maxArrayLength: null });
