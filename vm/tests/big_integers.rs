//! The register machine's big integers against the plain stack machine, which computes with dashu.

use dashu_int::{IBig, UBig};
use fastrand::Rng;
use mentre_outcome::{Language, Limit, Literal, Outcome, Recorder, Settings, Statistics, Status};
use mentre_vm::Instruction::{self, *};
use mentre_vm::Operator::*;
use mentre_vm::{Bounds, Bytecode, Function, Piece, Verified};

const VARIABLES: u32 = 4;
const NUMERALS: u32 = 3;

fn integer(random: &mut Rng) -> IBig {
    let bits = 64 * random.usize(..8) + [0, 63, random.usize(..64)][random.usize(..3)];
    let bytes: Vec<u8> = (0..bits / 8 + 1).map(|_| random.u8(..)).collect();
    let magnitude: IBig = if random.bool() {
        UBig::from_le_bytes(&bytes).into()
    } else {
        (IBig::ONE << bits) + random.i8(-1..=1)
    };
    if random.u8(..4) == 0 { -magnitude } else { magnitude }
}

fn operand(random: &mut Rng) -> Instruction {
    match random.u8(..8) {
        0 => BigInteger(random.u32(..NUMERALS)),
        1 | 2 => Integer([1, -1, 2, 10, -7, 1 << 32, i64::MAX, i64::MIN][random.usize(..8)]),
        _ => Load(random.u32(..VARIABLES)),
    }
}

/// The shapes that the machine treats in a way of their own.
fn statement(random: &mut Rng) -> Vec<Instruction> {
    let (a, b, c, to) = (operand(random), operand(random), operand(random), random.u32(..VARIABLES));
    let sum = Binary([Add, Subtract][random.usize(..2)]);
    let divisions = [[Divide, Remainder], [FloorDivide, FloorRemainder], [EuclidDivide, EuclidRemainder]];
    let [quotient, remainder] = divisions[random.usize(..3)];
    let [first, second] =
        if random.bool() { [quotient, remainder] } else { [remainder, quotient] }.map(Binary);
    let others =
        [Add, Subtract, Multiply, quotient, remainder, Monus, Min, Max, Gcd, Less, GreaterOrEqual, Same];
    let any = others[random.usize(..others.len())];
    let modulus = BigInteger(random.u32(..NUMERALS));
    let mut instructions = match random.u8(..12) {
        0 => vec![a],
        1 => vec![a, Negate],
        2 => vec![Load(to), b, sum],
        3 => vec![a, b, Binary(Multiply), c, sum],
        4 => vec![c, a, b, Binary(Multiply), sum],
        5 => vec![a, b, first, Print(0), a, if random.bool() { b } else { c }, second],
        6 => vec![Load(to), b, first, Print(0), Load(to), c, sum, Store(to), Load(to), b, second],
        7 => vec![a, b, Binary(Multiply), modulus, Binary(remainder)],
        8 => vec![a, Integer(random.i64(0..4)), Binary(Power)],
        9 => vec![a, Integer(0), Binary([Abs, MonusNegate][random.usize(..2)]), Integer(0), Binary(Isqrt)],
        _ => return vec![a, b, Binary(any), Print(0)],
    };
    instructions.push(Store(to));
    instructions
}

/// A loop of six rounds.
fn program(random: &mut Rng) -> Verified {
    let mut instructions: Vec<_> = (0..random.u8(1..6)).flat_map(|_| statement(random)).collect();
    let rounds = VARIABLES;
    instructions.extend([Load(rounds), Integer(1), Binary(Add), Store(rounds)]);
    instructions.extend([Load(rounds), Integer(6), Binary(Less), JumpIf(true, 0), Halt]);
    let main = Function {
        shared: vec![true; VARIABLES as usize + 1],
        places: (0..).take(instructions.len()).collect(),
        instructions,
        ..Function::default()
    };
    let numeral = |_| loop {
        let numeral = integer(random);
        if i64::try_from(&numeral).is_err() {
            break numeral.into();
        }
    };
    let bytecode = Bytecode {
        functions: vec![main],
        big_integers: (0..NUMERALS).map(numeral).collect(),
        lines: vec![vec![Piece::Value]],
        start: (0..=VARIABLES).collect(),
        state: (0..VARIABLES).map(|slot| (format!("x{slot}"), slot)).collect(),
        ..Bytecode::default()
    };
    Verified::new(bytecode).unwrap()
}

#[test]
fn loops_end_alike_within_and_beyond_the_limit_on_bits() {
    let (mut done, mut refused) = (0, 0);
    for seed in 0..4000 {
        let random = &mut Rng::with_seed(seed);
        let program = program(random);
        let program = if seed % 4 == 0 { program } else { program.with_bounds(Bounds::drawn(seed)) };
        let values = (0..VARIABLES).map(|_| integer(random).to_string()).chain(["0".into()]);
        let start =
            (0..).zip(values).map(|(slot, value)| (format!("x{slot}"), Literal::parse(&value).unwrap()));
        let mut settings = Settings { start: start.collect(), ..Settings::default_for(Language::While) };
        settings.limits.bits = if random.bool() { 20_000 } else { random.u64(500..800) };
        let [expected, found, observed] =
            [mentre_vm::run_on_stack_machine, mentre_vm::run, mentre_vm::run_observed].map(|engine| {
                let mut recorder = Recorder::new(&[], u64::MAX);
                let outcome = engine(&program, &settings, &mut recorder, &mut Statistics::default());
                Outcome { output: recorder.into_output(), ..outcome }
            });
        assert_eq!(found, expected, "seed {seed}");
        assert_eq!(observed, expected, "seed {seed}");
        done += u32::from(expected.status == Status::Done);
        refused += u32::from(expected.status == Status::Limit(Limit::IntegerSize));
    }
    assert!(done > 1000 && refused > 400, "{done} are done, and {refused} exceed the limit");
}
