//! Each operator on words, in every form that the fast path has for it, against its definition on 128 bits.

use mentre_outcome::{Cause, Language, Limit, Literal, Outcome, Recorder, Settings, Statistics, Status};
use mentre_vm::Instruction::{self, *};
use mentre_vm::Operator::{self, *};
use mentre_vm::{Bytecode, Function, Verified, Wrapping};

const EDGES: [i64; 19] = [
    i64::MIN,
    i64::MIN + 1,
    -(1 << 32),
    -(1 << 31),
    -8,
    -7,
    -2,
    -1,
    0,
    1,
    2,
    3,
    8,
    63,
    64,
    (1 << 31) - 1,
    1 << 32,
    3_037_000_499 * 3_037_000_499 - 1,
    i64::MAX,
];

/// Runs `x := left ∘ right`, where the variables 1 and 2 start as the given texts, on both machines.
fn run(operands: [Instruction; 2], operator: Operator, start: [&str; 2], most_bits: u64) -> Outcome {
    let instructions = [&operands[..], &[Binary(operator), Store(0), Halt]].concat();
    let main = Function { shared: vec![true; 3], places: vec![0; 5], instructions, ..Function::default() };
    let state = vec![("x".into(), 0)];
    let bytecode = Bytecode { functions: vec![main], start: vec![1, 2], state, ..Bytecode::default() };
    let program = Verified::new(bytecode).unwrap();
    let start =
        ["a", "b"].into_iter().zip(start).map(|(name, text)| (name.into(), Literal::Integer(text.into())));
    let mut settings = Settings { start: start.collect(), ..Settings::default_for(Language::While) };
    settings.limits.bits = most_bits;
    let [expected, found] = [mentre_vm::run_on_stack_machine, mentre_vm::run]
        .map(|engine| engine(&program, &settings, &mut Recorder::new(&[], 0), &mut Statistics::default()));
    assert_eq!(found, expected, "{operator:?} on {operands:?}, from {:?}", settings.start);
    found
}

/// It gives nothing where the operator is stuck, or 128 bits are too few.
fn definition(operator: Operator, a: i128, b: i128) -> Option<i128> {
    let floor = || if b < 0 { (-a).checked_div_euclid(-b) } else { a.checked_div_euclid(b) };
    let wrapping = |it| if it == Wrapping::Negate { Some(-a) } else { definition(operator.exact(), a, b) };
    match operator {
        Add => Some(a + b),
        Subtract => Some(a - b),
        Multiply => Some(a * b),
        Divide => a.checked_div(b),
        FloorDivide => floor(),
        FloorRemainder => Some(a - floor()? * b),
        EuclidDivide => a.checked_div_euclid(b),
        EuclidRemainder => a.checked_rem_euclid(b),
        Monus => Some((a - b).max(0)),
        MonusNegate => Some((-a).max(0)),
        Power => a.checked_pow(b.try_into().ok()?),
        Abs => Some(a.abs()),
        Min => Some(a.min(b)),
        Max => Some(a.max(b)),
        Gcd if b == 0 => Some(a.abs()),
        Gcd => definition(Gcd, b, a % b),
        Isqrt => a.checked_isqrt(),
        Wrap32(it) => Some((wrapping(it)? as i32).into()),
        Wrap64(it) => Some((wrapping(it)? as i64).into()),
        _ => unreachable!("{operator:?} is not tried"),
    }
}

#[test]
fn operators_give_what_their_definitions_do() {
    use Wrapping as W;
    let exact = [
        FloorDivide,
        FloorRemainder,
        EuclidDivide,
        EuclidRemainder,
        Monus,
        MonusNegate,
        Power,
        Abs,
        Min,
        Max,
        Gcd,
        Isqrt,
        Add,
        Subtract,
        Divide,
    ];
    let wrapping = [
        W::Add,
        W::Subtract,
        W::Negate,
        W::Multiply,
        W::Divide,
        W::FloorDivide,
        W::EuclidDivide,
        W::Power,
        W::Abs,
        W::Gcd,
    ];
    for operator in exact.into_iter().chain(wrapping.map(Wrap32)).chain(wrapping.map(Wrap64)) {
        let is_taken = |&word: &i64| !matches!(operator, Wrap32(_)) || i32::try_from(word).is_ok();
        let edges = EDGES.into_iter().filter(is_taken);
        for (a, b) in edges.clone().flat_map(|a| edges.clone().map(move |b| (a, b))) {
            for operands in [[Load(1), Load(2)], [Load(1), Integer(b)], [Integer(a), Load(2)]] {
                let outcome = run(operands, operator, [&a.to_string(), &b.to_string()], 5000);
                match definition(operator, a.into(), b.into()) {
                    Some(result) => {
                        assert_eq!(outcome.state["x"], result.to_string(), "{a} {operator:?} {b}")
                    }
                    None if operator.exact() == Power && b >= 0 => {}
                    None => assert!(matches!(outcome.status, Status::Stuck(_)), "{a} {operator:?} {b}"),
                }
            }
        }
    }
}

fn power(base: &str, exponent: &str, most_bits: u64) -> Result<String, Status> {
    let mut outcome = run([Load(1), Load(2)], Power, [base, exponent], most_bits);
    outcome.state.remove("x").ok_or(outcome.status)
}

#[test]
fn a_power_is_refused_just_when_it_is_too_long() {
    const TOO_LONG: Result<String, Status> = Err(Status::Limit(Limit::IntegerSize));
    for (base, exponent, bits) in
        [("2", "200", 201), ("-3", "1001", 1587), ("18446744073709551615", "9", 576), ("1e70", "2", 466)]
    {
        assert!(power(base, exponent, bits).is_ok(), "{base} ^ {exponent}");
        assert_eq!(power(base, exponent, bits - 1), TOO_LONG, "{base} ^ {exponent}");
    }
    assert_eq!(power("3", "1e100", 1 << 40), TOO_LONG);
    assert_eq!(power("3", "1e999999999999999", 1 << 40), TOO_LONG);
    assert_eq!(power("3", "1e100", u64::MAX), Err(Status::Limit(Limit::Memory)));
}

#[test]
fn the_least_bases_take_any_exponent_but_a_negative_one() {
    let odd = format!("1{}1", "0".repeat(70));
    for (base, exponent, result) in
        [("0", "1e70", "0"), ("1", "1e70", "1"), ("-1", "1e70", "1"), ("-1", &odd, "-1")]
    {
        assert_eq!(power(base, exponent, 300).as_deref(), Ok(result));
    }
    let Err(Status::Stuck(stuck)) = power("1", "-1e70", 300) else { panic!("it is stuck") };
    assert!(matches!(stuck.cause, Cause::NegativeExponent { .. }));
}

#[test]
fn a_unary_operator_names_one_operand() {
    for (operator, sign) in
        [(Abs, "abs"), (Isqrt, "isqrt"), (MonusNegate, "-"), (Wrap32(Wrapping::Negate), "-")]
    {
        let Status::Stuck(stuck) = run([Truth(true), Integer(0)], operator, ["0", "0"], 64).status else {
            panic!("{operator:?} takes no truth value")
        };
        assert_eq!(stuck.cause, Cause::Operands { operator: sign, operands: vec!["true".into()] });
    }
}
