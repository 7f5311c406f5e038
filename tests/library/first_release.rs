//! A program that uses every item of the first release's library. It has to compile and pass as it stands, so
//! it is never edited to fit a change.

use std::collections::{BTreeMap, HashSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use mentre::{
    Comparison, Engine, Error, Language, Options, Outcome, Pass, Problem, Program, Scope, Semantics, Status,
};

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Jit, Engine::Vm, Engine::Reference];

fn run(text: &str, language: Language, options: Options) -> Outcome {
    let program = Program::parse(text, language).unwrap();
    let expected = program.run(Engine::Reference, &options).unwrap();
    for engine in ENGINES.into_iter().filter(|engine| engine.is_available()) {
        assert_eq!(program.run(engine, &options).unwrap().status, expected.status, "{engine}: {text}");
    }
    expected
}

#[test]
fn types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn comparable<T: Eq>() {}
    fn word<T: Copy + Hash + Eq>(all: &[T]) -> usize {
        all.iter().collect::<HashSet<_>>().len()
    }
    fn error<T: std::error::Error + Display>() {}

    let _ = [plain::<Program>, plain::<Options>, plain::<Outcome>, plain::<Status>, plain::<Comparison>];
    let _ = [plain::<Error>, plain::<Problem>, plain::<Engine>, plain::<Language>, plain::<Scope>];
    let _ = [plain::<Pass>, plain::<Semantics>, error::<Error>];
    let _ = [comparable::<Outcome>, comparable::<Status>, comparable::<Comparison>, comparable::<Problem>];
    assert_eq!(word(&[Language::While, Language::Nat, Language::L1, Language::Lw, Language::Small]), 5);
    assert_eq!(word(&[Scope::Static, Scope::Mixed, Scope::Dynamic]), 3);
    assert_eq!(word(&[Pass::Value, Pass::Reference, Pass::ValueResult, Pass::Name, Pass::Text]), 5);
    assert_eq!(word(&[Semantics::SmallStep, Semantics::Natural, Semantics::Denotational]), 3);
    assert_eq!(word(&ENGINES), 4);
}

#[test]
fn functions_keep_their_signatures() {
    let parse: fn(&str, Language) -> Result<Program, Error> = Program::parse;
    let warnings: fn(&Program) -> &[Problem] = Program::warnings;
    let run: fn(&Program, Engine, &Options) -> Result<Outcome, Error> = Program::run;
    let _: fn(&Program, &Options) -> Result<Comparison, Error> = Program::compare;
    let _: fn(&Error) -> &[Problem] = Error::problems;
    let _: [fn(Options, u64) -> Options; 5] =
        [Options::fuel, Options::seed, Options::max_depth, Options::max_memory, Options::max_bits];

    let program = parse("print 1, 2; x := 3", Language::While).unwrap();
    assert_eq!(warnings(&program), []);
    let Outcome { status, output, state, value, .. } =
        run(&program, Engine::default(), &Options::default()).unwrap();
    let fields: (Status, Vec<String>, BTreeMap<String, String>, Option<String>) =
        (status, output, state, value);
    assert_eq!(fields, (Status::Done, vec!["1 2".into()], [("x".into(), "3".into())].into(), None));
}

#[test]
fn engines_keep_their_names() {
    assert_eq!(ENGINES.map(|engine| engine.to_string()), ["auto", "jit", "vm", "ref"]);
    assert_eq!(ENGINES.map(|engine| engine as u8), [0, 1, 2, 3]);
    assert_eq!(format!("{:>4}", Engine::default()), "auto");
    assert!(Engine::Auto.is_available() && Engine::Vm.is_available() && Engine::Reference.is_available());
}

#[test]
fn every_language_runs_from_a_start() {
    let huge = "9".repeat(30);
    assert_eq!(
        run("x := x + 1", Language::While, Options::new().set("x", 1).set("x", &huge)).state["x"],
        format!("1{}", "0".repeat(30))
    );
    assert_eq!(run("Y := X1 + 1", Language::Nat, Options::new().set("X₁", 4_u8)).state["Y"], "5");
    assert_eq!(
        run("l := !l + 1; !l", Language::L1, Options::new().set("l", -3)).value.as_deref(),
        Some("-2")
    );
    assert_eq!(run("bool p; bool q = !p;", Language::Lw, Options::new().set("p", true)).state["q"], "false");
    assert_eq!(
        run("output read + x", Language::Small, Options::new().input("1, 2").set("x", 5)).output,
        ["6"]
    );
}

#[test]
fn modes_and_semantics_are_chosen() {
    let scoped = "begin var x := 0; proc p is x := x * 2 + 1; proc q is call p;
        begin var x := 5; proc p is x := x + 1; call q; y := x end end";
    for (scope, y) in [(Scope::Static, "5"), (Scope::Mixed, "11"), (Scope::Dynamic, "6")] {
        for semantics in [Semantics::SmallStep, Semantics::Natural, Semantics::Denotational] {
            assert_eq!(
                run(scoped, Language::While, Options::new().scope(scope).semantics(semantics)).state["y"],
                y
            );
        }
    }
    let passing = "begin var x = 1; proc p(a) = (a := a + 1; output x); p(x); output x end";
    for (pass, output) in [
        (Pass::Value, ["1", "1"]),
        (Pass::Reference, ["2", "2"]),
        (Pass::ValueResult, ["1", "2"]),
        (Pass::Name, ["2", "2"]),
        (Pass::Text, ["2", "2"]),
    ] {
        assert_eq!(run(passing, Language::Small, Options::new().pass(pass)).output, output);
    }
    let choice = Program::parse("x := 1 or x := 2", Language::While).unwrap();
    let chosen = |seed| choice.run(Engine::Vm, &Options::new().seed(seed)).unwrap().state["x"].clone();
    assert_eq!((0..20).map(chosen).collect::<HashSet<_>>().len(), 2);
}

#[test]
fn the_comment_counts_but_for_its_language() {
    let text = "// mentre: --lang nat --set a=2,b=2 --input 7\nread c; c := c * a * b";
    assert_eq!(run(text, Language::While, Options::new().set("b", 3)).state["c"], "42");
}

#[test]
fn every_status_is_met() {
    let stuck = run("skip;\nx := 1 / 0", Language::While, Options::new()).status;
    let Status::Stuck { reason, message, line, column, .. } = stuck else { panic!("{stuck:?}") };
    let fields: (&'static str, usize, usize, String) = (reason, line, column, message);
    assert!(matches!(fields, ("division-by-zero", 2, 8, message) if !message.is_empty()));

    assert_eq!(run("while true do skip", Language::While, Options::new().fuel(9)).status, Status::OutOfFuel);
    for (text, options, expected) in [
        ("begin proc p is call p; call p end", Options::new().max_depth(50), "call-depth"),
        ("x := 2; while true do x := x * x", Options::new().max_bits(100), "integer-size"),
        ("while true do print 1", Options::new().max_memory(1 << 20), "memory"),
    ] {
        assert!(
            matches!(run(text, Language::While, options).status, Status::Limit { reason, .. } if reason == expected)
        );
    }
}

#[test]
fn problems_have_messages_and_places() {
    let error = Program::parse("X := 1;\nY := X * 2", Language::Nat).unwrap_err();
    let Problem { message, place, .. } = error.problems()[0].clone();
    let fields: (String, Option<(usize, usize)>) = (message, place);
    assert_eq!(error.to_string(), format!("2:8: {}", fields.0));
    assert_eq!(fields.1, Some((2, 8)));

    let doubtful = Program::parse("while x < 3 do\n  x := x + 1;\n  y := x", Language::While).unwrap();
    assert!(doubtful.warnings()[0].to_string().starts_with("3:3: "));

    let program = Program::parse("skip", Language::Nat).unwrap();
    let denotational = Options::new().semantics(Semantics::Denotational);
    assert!(program.run(Engine::Vm, &denotational).is_ok());
    for options in [
        denotational,
        Options::new().set("X", -1),
        Options::new().set("X", "one"),
        Options::new().set("1", 1),
        Options::new().scope(Scope::Dynamic),
    ] {
        assert_eq!(program.run(Engine::Reference, &options).unwrap_err().problems()[0].place, None);
    }
}

#[test]
fn engines_are_compared_from_any_thread() {
    let doubling =
        Program::parse("x := 1; while i < 70 do (x := 2 * x; i := i + 1)", Language::While).unwrap();
    let verdict = |options: Options| {
        let compared = std::thread::scope(|scope| scope.spawn(|| doubling.compare(&options)).join());
        match compared.unwrap().unwrap() {
            Comparison::NoDifference { fuel, .. } => format!("none within {fuel:?}"),
            Comparison::Difference { engine, message, .. } => engine + &message,
            Comparison::Inconclusive => "inconclusive".into(),
            _ => "unknown".into(),
        }
    };
    assert_eq!(verdict(Options::new()), "none within None");
    assert_eq!(verdict(Options::new().fuel(5)), "none within Some(5)");
    assert_eq!(verdict(Options::new().max_bits(64)), "inconclusive");
}
