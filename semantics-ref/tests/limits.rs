//! Limits and cancellation end every semantics, search and view of the reference in the same way.

use bumpalo::Bump;
use mentre_outcome::{
    Cancellation, Console, InputItem, Language, Limit, Limits, Literal, Outcome, Recorder, Refusal,
    Semantics, Settings, Statistics, Status,
};
use mentre_semantics_ref::phrase::Code;
use mentre_semantics_ref::{Computation, Fate, Graph, Loop, derive, explore, run, supports};
use mentre_syntax::tree::Program;

fn parse<'a>(arena: &'a Bump, language: Language, text: &'a str) -> Program<'a> {
    mentre_syntax::parse(arena, text, language.into()).unwrap().program
}

fn within_bits(language: Language, bits: u64) -> Settings {
    Settings { limits: Limits { bits, ..Limits::default() }, ..Settings::default_for(language) }
}

fn outcomes(program: &Program, settings: &Settings) -> Vec<Outcome> {
    let one = |&semantics| {
        run(program, settings, semantics, &mut Recorder::new(&[], u64::MAX), &mut Statistics::default())
    };
    program.language.semantics().iter().map(one).collect()
}

#[test]
fn a_start_state_that_exceeds_the_limit_leaves_no_state() {
    let programs = [
        (Language::While, "z := 1"),
        (Language::Nat, "z := 1"),
        (Language::L1, "1"),
        (Language::Lw, "int x; int y;"),
        (Language::Small, "skip"),
    ];
    for (language, text) in programs {
        let arena = Bump::new();
        let program = parse(&arena, language, text);
        let start = [("x", "255"), ("y", "256")].map(|(x, n)| (x.into(), Literal::Integer(n.into()))).into();
        let settings = Settings { start, ..within_bits(language, 8) };
        for outcome in outcomes(&program, &settings) {
            assert_eq!((outcome.status, outcome.state.len()), (Status::Limit(Limit::IntegerSize), 0));
        }
        for semantics in [Semantics::SmallStep, Semantics::Natural] {
            let search = explore(&program, &settings, &[], semantics, &mut Statistics::default());
            assert_eq!((search.complete, search.limit), (false, Some(Limit::IntegerSize)));
            assert_eq!(search.endings, []);
        }
    }
}

#[test]
fn numerals_are_measured_exactly() {
    let one = num_bigint::BigInt::from(1);
    for bits in (1..200).chain([3322, 10_000]) {
        for (integer, status) in
            [((&one << bits) - 1, Status::Done), (&one << bits, Status::Limit(Limit::IntegerSize))]
        {
            let (arena, text) = (Bump::new(), format!("x := -{integer}"));
            for outcome in
                outcomes(&parse(&arena, Language::While, &text), &within_bits(Language::While, bits))
            {
                assert_eq!(outcome.status, status, "{text} within {bits} bits");
            }
        }
    }
}

/// Converting these would take minutes.
#[test]
fn a_huge_numeral_is_refused_by_its_length() {
    let digits = "7".repeat(30_000_000);
    let settings = within_bits(Language::While, 99_000_000);
    let (arena, text) = (Bump::new(), format!("if y = 0 then read x else x := {digits}"));
    let input = [InputItem::of(&digits)];
    let program = parse(&arena, Language::While, &text);
    let mut console = Recorder::new(&input, 0);
    let outcome = run(&program, &settings, Semantics::SmallStep, &mut console, &mut Statistics::default());
    assert_eq!(outcome.status, Status::Limit(Limit::IntegerSize));
}

/// Requests the cancellation when the program reads, so that it comes in the middle of a run.
struct CancellingInput(Cancellation);

impl Console for CancellingInput {
    fn peek(&mut self) -> InputItem {
        self.0.request();
        InputItem::of("1")
    }

    fn advance(&mut self) {}

    fn print(&mut self, _: &str) -> Result<(), Refusal> {
        Ok(())
    }

    fn write(&mut self, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}

fn cancellable(language: Language) -> (Settings, CancellingInput) {
    let cancellation = Cancellation::default();
    let settings = Settings { cancellation: Some(cancellation.clone()), ..Settings::default_for(language) };
    (settings, CancellingInput(cancellation))
}

#[test]
fn an_endless_run_can_be_cancelled() {
    let programs = [
        (Language::While, "read x; while true do skip"),
        (Language::While, "begin proc p is call p; read x; call p end"),
        (Language::Lw, "int x; ?(x); while (true) {}"),
        (Language::Small, "begin var x = read; l: goto l end"),
    ];
    for (language, text) in programs {
        let arena = Bump::new();
        let program = parse(&arena, language, text);
        for &semantics in language.semantics() {
            let (settings, mut input) = cancellable(language);
            let outcome = run(&program, &settings, semantics, &mut input, &mut Statistics::default());
            assert_eq!(outcome.status, Status::Cancelled, "{text}");
        }
        let (settings, mut input) = cancellable(language);
        let code = Code::new(&program, &settings, Default::default());
        assert_eq!(derive(&code, &mut input, usize::MAX).unwrap().outcome.status, Status::Cancelled);
        assert_eq!(
            Computation::start(&code, &mut input).skip_to(u64::MAX).unwrap_err().status,
            Status::Cancelled
        );
    }
}

#[test]
fn a_cancelled_search_is_incomplete() {
    let arena = Bump::new();
    let program = parse(&arena, Language::While, "while x < 3 do (x := x + 1 or x := x + 2)");
    let (settings, input) = cancellable(Language::While);
    input.0.request();
    for semantics in [Semantics::SmallStep, Semantics::Natural] {
        let search = explore(&program, &settings, &[], semantics, &mut Statistics::default());
        assert_eq!((search.complete, search.limit, search.endings.len()), (false, None, 0));
    }
    let code = Code::new(&program, &settings, Default::default());
    assert!(!Graph::of(&code, &[], 100).is_complete());
}

#[test]
fn a_cancelled_chain_of_approximations_is_unknown() {
    let arena = Bump::new();
    let program = parse(&arena, Language::While, "while true do x := x + 1");
    let (settings, input) = cancellable(Language::While);
    input.0.request();
    let code = Code::new(&program, &settings, Default::default());
    let chain = Loop::find(&code, 0).unwrap().chain(&code, &[], &[], u64::MAX);
    assert_eq!(chain.fate, Fate::Halted(Status::Cancelled));
}

/// Computing the last of these squares would take minutes.
#[test]
fn endless_squaring_is_refused_by_its_size() {
    for text in [
        "x := 2; while true do x := x * x",
        "x := 3; while x > 0 do x := x * x + 1",
        "x := -5; while x != 0 do x := 7 - x * x / 3",
        "x := 3; y := 4; while true do (z := x * y; x := y; y := z)",
        "x := 3; while true do (x := x * x or x := x + 1)",
    ] {
        let (arena, settings) = (Bump::new(), Settings::default_for(Language::While));
        let program = parse(&arena, Language::While, text);
        for semantics in Semantics::ALL.iter().copied().filter(|&semantics| supports(&program, semantics)) {
            let outcome =
                run(&program, &settings, semantics, &mut Recorder::new(&[], 0), &mut Statistics::default());
            assert_eq!(outcome.status, Status::Limit(Limit::IntegerSize), "{text}");
        }
    }
}

#[test]
fn deferred_integers_have_the_digits_and_the_size_of_computed_ones() {
    let x = num_bigint::BigInt::from(3).pow(1 << 17);
    let product = (5u8 - &x * &x) * (&x + 1u8);
    let text = "x := 3; while i < 17 do (x := x * x; i := i + 1); x := (5 - x * x) * (x + 1) / 7;
        while i < 99 do (x := x + 1; i := i + 1); if x < 0 and x - 1 < x then x := x % 1000000007";
    let arena = Bump::new();
    let program = parse(&arena, Language::While, text);
    let bits = product.bits();
    for outcome in outcomes(&program, &within_bits(Language::While, bits)) {
        assert_eq!(outcome.state["x"], ((&product / 7u8 + 82u8) % 1_000_000_007u32).to_string());
    }
    for outcome in outcomes(&program, &within_bits(Language::While, bits - 1)) {
        assert_eq!(outcome.status, Status::Limit(Limit::IntegerSize));
    }
}

#[test]
fn a_search_stops_at_a_limit_that_only_some_choices_reach() {
    for (text, limit) in [
        ("x := 3; while true do (x := x + 1 or x := x * x)", Limit::IntegerSize),
        ("begin proc p is (skip or (call p; y := 1)); call p end", Limit::CallDepth),
    ] {
        let (arena, settings) = (Bump::new(), Settings::default_for(Language::While));
        let program = parse(&arena, Language::While, text);
        for semantics in [Semantics::SmallStep, Semantics::Natural] {
            let search = explore(&program, &settings, &[], semantics, &mut Statistics::default());
            assert_eq!((search.complete, search.limit), (false, Some(limit)), "{text}");
            assert_eq!(search.endings.len(), if limit == Limit::CallDepth { 2 } else { 0 });
        }
    }
}

#[test]
fn a_message_does_not_convert_a_huge_integer() {
    let arena = Bump::new();
    let program =
        parse(&arena, Language::While, "x := 2; while i < 16 do (x := x * x; i := i + 1); x := -x / 0");
    for outcome in outcomes(&program, &Settings::default_for(Language::While)) {
        let Status::Stuck(stuck) = outcome.status else { panic!("{:?}", outcome.status) };
        assert_eq!(stuck.cause.to_string(), "-…587895905719156736 (65537 bits) / 0 divides by zero");
    }
}
