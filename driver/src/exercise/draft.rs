//! A random program in the style of a problem sheet: one loop over a counter, and a little before, in and after it.
//!
//! A draft has at most eight statements, and no value inside an expression is greater than its result or than 9 × 9.

use fastrand::Rng;
use mentre_difftest::{Case, GeneratorOptions};
use mentre_outcome::Language::{self, L1, Lw, Nat, Small, While};
use mentre_outcome::{Literal, Settings};

pub(super) fn draft(language: Language, options: &GeneratorOptions, random: &mut Rng) -> Case {
    let names: &[[&str; 3]] = match language {
        Nat => &[["X", "Y", "Z"], ["N", "S", "K"], ["Y", "X", "Z"]],
        L1 => &[["l", "k", "m"], ["l1", "l2", "l3"], ["n", "s", "k"]],
        While | Lw | Small => {
            &[["x", "y", "z"], ["i", "s", "n"], ["n", "r", "k"], ["a", "b", "c"], ["k", "p", "m"]]
        }
    };
    let [counter, result, other] = names[random.usize(..names.len())];
    let mut draft = Draft { language, random, counter, result, other };
    let statements = draft.statements();
    let mut settings = Settings::default_for(language);
    if language == While {
        settings.dialect = options.dialect;
    }
    let is_used = |name: &&str| {
        statements.iter().any(|it| it.split(|c: char| !c.is_alphanumeric()).any(|word| word == *name))
    };
    let start =
        [counter, result, other].into_iter().filter(is_used).map(|name| (name, draft.random.u8(0..=9)));
    let mut start: Vec<(&str, u8)> = start.collect();
    start.sort_unstable();
    let preamble = |line: fn(&str, u8) -> String| {
        start.iter().map(|&(name, value)| line(name, value)).collect::<String>()
    };
    let text = match language {
        Lw => format!(
            "{}{}\n",
            preamble(|name, value| format!("int {name} = {value};\n")),
            statements.join("\n")
        ),
        Small => {
            let declarations = preamble(|name, value| format!("  var {name} = {value};\n"));
            format!("begin\n{declarations}  {};\n  output {counter}\nend\n", statements.join(";\n  "))
        }
        While | Nat if options.assigns_first => {
            format!("{}{}\n", preamble(|name, value| format!("{name} := {value};\n")), statements.join(";\n"))
        }
        While | Nat | L1 => {
            settings.start = start
                .iter()
                .map(|(name, value)| (name.to_string(), Literal::Integer(value.to_string())))
                .collect();
            format!("{}\n", statements.join(";\n"))
        }
    };
    Case { language, layout: false, text, settings, input: String::new() }
}

struct Draft<'d> {
    language: Language,
    random: &'d mut Rng,
    /// The variable that decides when the loop ends.
    counter: &'static str,
    result: &'static str,
    other: &'static str,
}

impl Draft<'_> {
    /// Only `while` evaluates an expression in one step, so the others have room for little besides the loop.
    fn statements(&mut self) -> Vec<String> {
        let is_roomy = self.language == While;
        let (condition, step) = self.count();
        let mut body = vec![step];
        match self.random.u8(..4) {
            0 if is_roomy => body.push(self.conditional()),
            0..=2 if is_roomy => body.push(self.accumulation()),
            3 if is_roomy => {
                let value = self.expression(self.other);
                body.extend([self.accumulation(), self.assignment(self.other, value)]);
            }
            0 => {
                let value = self.operand(self.result);
                body.push(self.assignment(self.result, value));
            }
            _ => {}
        }
        // Books differ on whether a statement after an `if` is part of its last branch.
        if !body.iter().any(|statement| statement.starts_with("if ")) {
            self.random.shuffle(&mut body);
        }
        let body = self.body(&body);
        let has_sequel = self.random.u8(..3) == 0;
        let mut statements = vec![match self.language {
            Lw => format!("while ({condition}) {body}"),
            While | Nat | L1 if has_sequel && !body.starts_with('(') => {
                format!("(while {condition} do {body})")
            }
            While | Nat | L1 | Small => format!("while {condition} do {body}"),
        }];
        if self.random.bool() {
            let target = if is_roomy || self.random.bool() { self.result } else { self.counter };
            let value = if self.random.bool() { self.operand(target) } else { self.expression(target) };
            statements.insert(0, self.assignment(target, value));
        }
        if has_sequel {
            let value = self.expression(self.other);
            statements.push(self.assignment(self.other, value));
        }
        statements
    }

    /// The loop's condition, and the statement that brings it to an end.
    fn count(&mut self) -> (String, String) {
        let (counter, is_down) = (self.read(self.counter), self.random.bool());
        let bound =
            if self.language == While && self.random.bool() { self.read(self.other) } else { self.digit(0) };
        let (lesser, greater) = if is_down { (&bound, &counter) } else { (&counter, &bound) };
        let condition = match (self.language, self.random.u8(..5)) {
            (Nat, _) => format!("¬({counter} == {bound})"),
            (L1, _) => format!("{greater} >= {lesser}"),
            (While | Small, 0) => format!("not ({counter} = {bound})"),
            (Lw, 0) => format!("{counter} != {bound}"),
            (_, 1 | 2) => format!("{counter} {} {bound}", if is_down { ">" } else { "<" }),
            _ => format!("{lesser} <= {greater}"),
        };
        let change = self.random.u8(1..=3);
        let value = match (self.language, is_down, self.random.u8(..4)) {
            (While, true, 0) => format!("{counter} / 2"),
            (While, false, 0) => format!("2 * {counter}"),
            (L1, true, _) => format!("{counter} + -{change}"),
            (_, true, _) => format!("{counter} - {change}"),
            (_, false, _) => format!("{counter} + {change}"),
        };
        (condition, self.assignment(self.counter, value))
    }

    fn accumulation(&mut self) -> String {
        let (result, operand) = (self.result, self.operand(self.result));
        let value = match self.random.u8(..6) {
            0 | 1 => format!("{result} * {operand}"),
            2 => format!("2 * {result} + {operand}"),
            3 => format!("{result} - {operand}"),
            _ => format!("{result} + {operand}"),
        };
        self.assignment(result, value)
    }

    fn conditional(&mut self) -> String {
        let (counter, result) = (self.counter, self.result);
        let condition = match self.random.u8(..3) {
            0 => format!("{counter} % 2 = 0"),
            1 => format!("{counter} < {result}"),
            _ => format!("{result} <= {}", self.digit(1)),
        };
        let (then, value) = (self.accumulation(), self.expression(self.other));
        let otherwise =
            if self.random.u8(..3) == 0 { "skip".into() } else { self.assignment(self.other, value) };
        format!("if {condition} then {then} else {otherwise}")
    }

    /// An operation on a variable other than `target`.
    fn expression(&mut self, target: &str) -> String {
        let left = if target == self.result || target != self.counter && self.random.bool() {
            self.counter
        } else {
            self.result
        };
        let operator =
            if matches!(self.language, While | Nat) && self.random.u8(..3) == 0 { "-" } else { "+" };
        format!("{} {operator} {}", self.read(left), self.operand(left))
    }

    /// A numeral, or a variable other than `unwanted`.
    fn operand(&mut self, unwanted: &str) -> String {
        let name = [self.counter, self.counter, self.other, unwanted][self.random.usize(..4)];
        if name == unwanted { self.digit(1) } else { self.read(name) }
    }

    fn digit(&mut self, least: u8) -> String {
        self.random.u8(least..=9).to_string()
    }

    fn read(&self, name: &str) -> String {
        if self.language == L1 { format!("!{name}") } else { name.to_owned() }
    }

    fn assignment(&self, target: &str, value: String) -> String {
        match self.language {
            Lw => format!("{target} = {value};"),
            Nat if value.contains(' ') => format!("{target} := ({value})"),
            While | Nat | L1 | Small => format!("{target} := {value}"),
        }
    }

    fn body(&self, statements: &[String]) -> String {
        match (self.language, statements) {
            (Lw, _) => format!("{{ {} }}", statements.join(" ")),
            (_, [only]) => only.clone(),
            _ => format!("({})", statements.join("; ")),
        }
    }
}
