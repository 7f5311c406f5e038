//! The library gives the documents and the messages that the command line prints.

use mentre::{Format, Options, Program, View};

fn command_line(words: &[&str]) -> [String; 2] {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_mentre"));
    let ended = command.args(words).env_remove("CLICOLOR_FORCE").output().unwrap();
    [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn traces_and_trees_are_the_command_lines() {
    let text = "read x; while x > 0 do (print x; x := x - y)";
    let flags = ["--set", "y=1", "--input", "2"];
    let options = Options::from_args(flags).unwrap();
    let program = Program::load("<-e>", text, &options).unwrap();
    for (format, word) in
        [(Format::Text, "text"), (Format::Json, "json"), (Format::Latex, "latex"), (Format::Html, "html")]
    {
        let view = View::new(format).width(70).ascii(true).steps(5);
        let words = [&flags[..], &["-e", text, "--format", word, "--width", "70", "--ascii"]].concat();
        assert_eq!(
            program.trace(&options, &view).unwrap(),
            command_line(&[&["trace", "--steps", "5"], &words[..]].concat())[0]
        );
        assert_eq!(
            program.derive(&options, &view).unwrap(),
            command_line(&[&["derive"], &words[..]].concat())[0]
        );
    }
}

#[test]
fn problems_are_drawn_as_on_the_command_line() {
    let text = "if x < 1 then (y := 2;\n  z := y";
    let error = Program::load("<-e>", text, &Options::new()).unwrap_err();
    assert_eq!(error.problems()[0].render() + "\n", command_line(&["check", "-e", text])[1]);
}
