//! The two machines and the translation between them, on bytecode that is written out here.

use mentre_outcome::{
    Cancellation, Cause, Console, InputItem, Language, Limit, Literal, Outcome, Recorder, Refusal, Settings,
    Statistics, Status,
};
use mentre_vm::Instruction::{self, *};
use mentre_vm::Operator::{Add, Less, Multiply};
use mentre_vm::{Bounds, Bytecode, Fault, Function, MAIN, Piece, StackMachine, Tag, Tags, Verified};

type Engine = fn(&Verified, &Settings, &mut dyn Console, &mut Statistics) -> Outcome;
const ENGINES: [Engine; 3] = [mentre_vm::run, mentre_vm::run_observed, mentre_vm::run_on_stack_machine];

fn function(name: &str, instructions: &[Instruction]) -> Function {
    Function {
        name: name.into(),
        shared: vec![true; 3],
        places: vec![0; instructions.len()],
        instructions: instructions.to_vec(),
        ..Function::default()
    }
}

/// A function that is declared in the main one.
fn linked(name: &str, instructions: &[Instruction]) -> Function {
    Function { link: Some(MAIN), parameters: 1, ..function(name, instructions) }
}

/// The globals 0 and 1 are `x` and `y`, and both get start values.
fn program(main: &[Instruction], others: &[Function]) -> Verified {
    let bytecode = Bytecode {
        functions: [&[function("main", main)], others].concat(),
        big_integers: vec![mentre_vm::Numeral::parse("18446744073709551616")],
        faults: vec![Fault::Fixed(Cause::Abort)],
        lines: vec![vec![Piece::Value]],
        start: vec![0, 1],
        state: vec![("x".into(), 0), ("y".into(), 1)],
        ..Bytecode::default()
    };
    Verified::new(bytecode).unwrap()
}

fn starting_at(x: &str, y: &str) -> Settings {
    let start = [("x", x), ("y", y)].map(|(name, value)| (name.to_owned(), Literal::parse(value).unwrap()));
    Settings { start: start.into(), ..Settings::default_for(Language::While) }
}

fn run(engine: Engine, program: &Verified, settings: &Settings) -> Outcome {
    let mut recorder = Recorder::new(&[], u64::MAX);
    let outcome = engine(program, settings, &mut recorder, &mut Statistics::default());
    Outcome { output: recorder.into_output(), ..outcome }
}

fn state(outcome: &Outcome) -> Vec<&str> {
    outcome.state.values().map(String::as_str).collect()
}

#[test]
fn the_stack_machine_shows_each_configuration() {
    let program = program(&[Load(0), Integer(2), Binary(Multiply), Store(1), Halt], &[]);
    let (settings, mut recorder) = (starting_at("21", "0"), Recorder::new(&[], 0));
    let mut machine = StackMachine::start(&program, &settings, &mut recorder).unwrap();
    let mut trace = Vec::new();
    let status = loop {
        let stack: Vec<String> = machine.stack().iter().map(ToString::to_string).collect();
        trace.push(format!(
            "{} [{}] y={}",
            machine.instruction().mnemonic(),
            stack.join(" "),
            machine.globals()[1]
        ));
        if let Err(status) = machine.step() {
            break status;
        }
    };
    assert_eq!(
        trace,
        ["load [] y=0", "integer [21] y=0", "binary [21 2] y=0", "store [42] y=0", "halt [] y=42"]
    );
    assert_eq!(status, Status::Done);
}

#[test]
fn a_seed_gives_the_same_schedule_on_both_machines() {
    let print = |number| [Yield, Integer(number), Print(0)];
    let sides = [
        linked("a", &[&print(1)[..], &[Yield, Choose(8)], &print(2), &[Return]].concat()),
        // It is stuck until the third side has made `y` an integer.
        linked("b", &[Yield, LoadGlobal(1), Negate, Print(0), Return]),
        linked("c", &[&print(3)[..], &[Yield, Integer(4), StoreGlobal(1), Return]].concat()),
    ];
    let program = program(&[Fork(1, 3), Halt], &sides);
    let mut outputs = std::collections::HashSet::new();
    for seed in 0..100 {
        let settings = Settings { seed, ..starting_at("0", "true") };
        let [fast, stepwise, plain] = ENGINES.map(|engine| run(engine, &program, &settings));
        assert_eq!((&fast.status, &fast, &stepwise), (&Status::Done, &plain, &plain), "seed {seed}");
        outputs.insert(plain.output);
    }
    assert!(outputs.len() > 5, "{outputs:?}");
}

#[test]
fn a_variable_keeps_its_value_when_its_update_exceeds_the_limit() {
    let largest = u128::MAX.to_string();
    for operator in [Add, Multiply] {
        let program = program(&[Load(0), Load(1), Binary(operator), Store(0), Halt], &[]);
        let mut settings = starting_at(&largest, "2");
        settings.limits.bits = 128;
        for outcome in ENGINES.map(|engine| run(engine, &program, &settings)) {
            assert_eq!(
                (&outcome.status, state(&outcome)),
                (&Status::Limit(Limit::IntegerSize), vec![&largest, "2"])
            );
        }
    }
}

#[test]
fn a_refused_start_leaves_no_state_and_truth_values_have_no_size() {
    let program = program(&[Load(1), Not, Store(1), Halt], &[]);
    for (y, status, listed) in
        [("1", Status::Limit(Limit::IntegerSize), &[][..]), ("false", Status::Done, &["0", "true"])]
    {
        let mut settings = starting_at("0", y);
        settings.limits.bits = 0;
        for outcome in ENGINES.map(|engine| run(engine, &program, &settings)) {
            assert_eq!((&outcome.status, &state(&outcome)[..]), (&status, listed));
        }
    }
}

/// Requests the cancellation when a line is printed.
struct Cancelling(Cancellation);

impl Console for Cancelling {
    fn peek(&mut self) -> InputItem {
        InputItem::End
    }

    fn advance(&mut self) {}

    fn print(&mut self, _: &str) -> Result<(), Refusal> {
        self.0.request();
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.print(text)
    }
}

#[test]
fn an_endless_run_ends_when_it_is_cancelled() {
    let spin = [linked("side", &[Integer(1), Print(0), Yield, Jump(2)])];
    for main in [&[Integer(1), Print(0), Jump(2)][..], &[Nothing, Call(1), Halt], &[Fork(1, 1), Halt]] {
        for engine in ENGINES {
            let mut console = Cancelling(Cancellation::default());
            let settings = Settings { cancellation: Some(console.0.clone()), ..starting_at("5", "6") };
            let outcome = engine(&program(main, &spin), &settings, &mut console, &mut Statistics::default());
            assert_eq!((&outcome.status, state(&outcome)), (&Status::Cancelled, vec!["5", "6"]));
        }
    }
}

#[test]
fn a_search_that_is_cancelled_is_incomplete() {
    let program = program(&[Yield, Load(0), Integer(1), Binary(Add), Store(0), Jump(0)], &[]);
    let cancellation = Cancellation::default();
    let settings = Settings { cancellation: Some(cancellation.clone()), ..starting_at("0", "0") };
    let found = mentre_vm::explore(&program, &settings, &[], &mut |_| cancellation.request());
    assert_eq!((found.complete, found.limit, found.endings.len()), (false, None, 0));
    assert!(found.states < settings.limits.states);
}

#[test]
fn a_waiting_operand_keeps_its_value_whatever_the_bounds() {
    let increment = linked("increment", &[LoadGlobal(0), Integer(1), Binary(Add), StoreGlobal(0), Return]);
    let main =
        [&[Load(0); 6][..], &[Nothing, Call(1), Load(0)], &[Binary(Add); 6], &[Store(1), Halt]].concat();
    let program = program(&main, &[increment]);
    for bounds in (0..20).map(Bounds::drawn).chain([Bounds::USUAL]) {
        let outcome = run(mentre_vm::run, &program.clone().with_bounds(bounds), &starting_at("10", "0"));
        assert_eq!(state(&outcome), ["11", "71"], "{bounds:?}");
    }
}

#[test]
fn the_register_listing_shows_every_kind_of_operation() {
    let main = [
        &[Load(0), Load(1), Binary(Add), Store(2)][..],
        &[Load(2), Integer(10), Binary(Less), JumpIf(true, 0)],
        // The first operand is spilled, since the call may change its variable.
        &[Load(0), Nothing, Call(1), Load(0), Binary(Multiply), Negate, Print(0)],
        &[Closure(Tag::Procedure, 1, 0), Require(Tag::Procedure.into(), 0), RequireArity(0, 0)],
        &[CallClosure(Tag::Procedure, 0), Spend, Yield, Choose(23), Fork(1, 1), Halt],
    ];
    let inner = [
        &[
            Address(1, 1),
            BigInteger(0),
            StoreAt,
            LoadGlobal(2),
            Find(7),
            JumpUnless(Tags::INTEGER, 7),
            Return,
        ][..],
        &[Read(Tags::STORABLE), Not, JumpIf(false, 11), Jump(6), Fail(0)],
    ];
    let program = program(&main.concat(), &[linked("inner", &inner.concat())]);
    insta::assert_snapshot!(mentre_vm::register_listing(&program, &|_| (1, "the source".into())));
}
