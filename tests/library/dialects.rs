//! Switches and dialect files, given when a program is loaded, compiled or run.

use mentre::{Comparison, Engine, Language, Options, Program, Status};

fn flags(line: &str) -> Options {
    Options::from_args(line.split(' ')).unwrap()
}

#[test]
fn a_program_is_read_again_under_the_switches_of_each_run() {
    let program = Program::parse("while i < 2 do i := i + 1; print -i / 3", Language::While).unwrap();
    let compiled = program.compile(Engine::Auto, &Options::new()).unwrap();
    for _ in 0..2 {
        assert_eq!(compiled.run(&flags("--greedy")).unwrap().output, ["0", "0"]);
        assert_eq!(compiled.run(&Options::new()).unwrap().output, ["0"]);
        assert_eq!(compiled.run(&flags("--greedy --division floor")).unwrap().output, ["-1", "-1"]);
    }
    assert!(matches!(
        program.compare(&flags("--greedy --division floor")),
        Ok(Comparison::NoDifference { .. })
    ));
}

#[test]
fn the_dialect_that_a_program_is_loaded_in_stays_with_it() {
    let text = "n := 2; while n do (print n; n := n - 1)";
    assert!(Program::parse(text, Language::While).is_err());
    for options in
        [flags("--conditions integers"), Options::new().dialect("c.toml", "conditions = 'integers'").unwrap()]
    {
        let program = Program::load("p.while", text, &options).unwrap();
        assert_eq!(program.run(Engine::Vm, &Options::new()).unwrap().output, ["2", "1"]);
        assert!(program.run(Engine::Vm, &flags("--conditions truth")).is_err());
    }
}

#[test]
fn a_dialect_file_yields_to_the_comment() {
    let file = Options::new().dialect("c.toml", "division = 'floor'\nset = { x = 7, y = 2 }").unwrap();
    let program = Program::parse("// mentre: --set y=-2\nprint x / y", Language::While).unwrap();
    assert_eq!(program.run(Engine::Vm, &file).unwrap().output, ["-4"]);
    let error = Options::new().dialect("c.toml", "\ndivision = 3").unwrap_err();
    assert_eq!(error.problems()[0].place, Some((2, 12)));
    assert!(Options::from_args(["--dialect", "c.toml"]).is_err());
}

#[test]
fn raw_output_is_streamed_as_lines_with_the_unfinished_last() {
    let program = Program::parse(r#"print 1; print "a\n\nb"; print 2; abort"#, Language::While).unwrap();
    let compiled = program.compile(Engine::Auto, &flags("--print raw")).unwrap();
    let mut lines = Vec::new();
    compiled.stream(&Options::new(), |line| lines.push(line.to_owned())).unwrap();
    assert_eq!(lines, ["1a", "", "b2"]);
    assert_eq!(compiled.run(&Options::new()).unwrap().output, lines);

    let endless = Program::parse("while true do print 1234567", Language::While).unwrap();
    let endless = endless.compile(Engine::Vm, &flags("--print raw --max-memory 1M")).unwrap();
    assert!(matches!(
        endless.stream(&Options::new(), |_| {}).unwrap().status,
        Status::Limit { reason: "memory", .. }
    ));
}
