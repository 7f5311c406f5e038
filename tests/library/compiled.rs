//! One compilation, many runs.

use mentre::{Engine, Language, Options, Program, Status, Value};

use crate::engines;

#[test]
fn each_start_gives_what_the_rules_give_from_it() {
    let programs = [
        (Language::While, "n := x; while n > 0 and k < 40 do (n := n / 2; k := k + y)"),
        (Language::Nat, "z := x - y"),
        (Language::L1, "x := !x * !y; !x"),
        (Language::Lw, "int x; int y; int f() { return x % y; } int z = f();"),
        (Language::Small, "begin proc p(a) = a := a * y; p(x) end"),
    ];
    let values = ["0", "3", "9223372036854775807", "9223372036854775808", &"7".repeat(50)].map(String::from);
    for (language, text) in programs {
        let program = Program::parse(text, language).unwrap();
        for engine in engines() {
            let compiled = program.compile(engine, &Options::new()).unwrap();
            for x in &values {
                let alone = Options::new().set("x", x);
                for start in [
                    alone.clone(),
                    alone.clone().set("y", 2),
                    alone.clone().set("y", 0),
                    alone.set("y", 5).max_bits(64),
                ] {
                    assert_eq!(
                        compiled.run(&start).unwrap(),
                        program.run(Engine::Reference, &start).unwrap(),
                        "{engine}: {text} from {start:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_start_that_does_not_fit_is_refused_at_its_run() {
    let compiled = Program::parse("bool p;", Language::Lw)
        .unwrap()
        .compile(Engine::Vm, &Options::new().set("p", true))
        .unwrap();
    assert!(compiled.run(&Options::new().set("p", 1)).unwrap_err().to_string().contains("cannot start as 1"));
    assert_eq!(compiled.run(&Options::new()).unwrap().get("p"), Some(Value::Truth(true)));
}

#[test]
fn threads_share_one_compilation() {
    let program = Program::parse("while n > 0 do (s := s + n % 7; n := n - 1)", Language::While).unwrap();
    let compiled = &program.compile(Engine::Auto, &Options::new().set("n", 0)).unwrap();
    std::thread::scope(|scope| {
        for sevens in [10, 20_000, 30_000] {
            scope.spawn(move || {
                assert_eq!(
                    compiled.run(&Options::new().set("n", 7 * sevens)).unwrap().state["s"],
                    (21 * sevens).to_string()
                )
            });
        }
    });
}

#[test]
fn streamed_output_is_not_kept() {
    let program = Program::parse("while i < 50000 do (print i; i := i + 1)", Language::While).unwrap();
    let compiled = program.compile(Engine::Auto, &Options::new().max_memory(1 << 20)).unwrap();
    assert!(matches!(compiled.run(&Options::new()).unwrap().status, Status::Limit { reason: "memory", .. }));
    let mut lines = 0;
    let outcome = compiled.stream(&Options::new(), |_| lines += 1).unwrap();
    assert_eq!((outcome.status, outcome.output.len(), lines), (Status::Done, 0, 50_000));
}

#[test]
fn values_have_their_types_and_go_back_in() {
    let square =
        Program::parse("x := !x * !x", Language::L1).unwrap().compile(Engine::Vm, &Options::new()).unwrap();
    let once = square.run(&Options::new().set("x", -1_i64 << 32)).unwrap();
    assert_eq!(once.result(), Some(Value::Skip));
    let Some(Value::Integer(x)) = once.get("x") else { panic!("{once:?}") };
    assert_eq!((x.to::<u64>(), x.to::<i128>()), (None, Some(1 << 64)));
    assert_eq!(
        square.run(&Options::new().set("x", x)).unwrap().state["x"],
        "340282366920938463463374607431768211456"
    );
}
