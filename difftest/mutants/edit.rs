//! A bug as an edit of the source.

use std::ops::Range;

pub struct Bug {
    pub name: &'static str,
    pub mistake: &'static str,
    pub file: &'static str,
    /// Text that occurs once in the file, white space aside. `«` and `»` enclose the expression that is replaced.
    pub correct: &'static str,
    pub faulty: &'static str,
}

impl Bug {
    /// Where the expression is in `source`.
    pub fn locate(&self, source: &str) -> Result<Range<usize>, String> {
        let is_solid = |&(_, byte): &(usize, u8)| !byte.is_ascii_whitespace();
        let (offsets, solid): (Vec<usize>, Vec<u8>) = source.bytes().enumerate().filter(is_solid).unzip();
        let pattern: String = self.correct.split_ascii_whitespace().collect();
        let parts: Vec<&str> = pattern.split(['«', '»']).collect();
        let [before, expression, _] = parts[..] else {
            return Err(format!("{}: one expression must be marked", self.name));
        };
        let whole = parts.concat();
        let starts: Vec<usize> =
            (0..solid.len()).filter(|&at| solid[at..].starts_with(whole.as_bytes())).collect();
        let [start] = starts[..] else {
            return Err(format!("{}: {} has its text {} times", self.name, self.file, starts.len()));
        };
        let first = start + before.len();
        Ok(offsets[first]..offsets[first + expression.len() - 1] + 1)
    }
}

/// Puts each bug behind a switch, so that one build serves them all.
pub fn mutate(source: &str, bugs: &[&Bug]) -> Result<String, String> {
    let mut insertions = Vec::new();
    for bug in bugs {
        let Range { start, end } = bug.locate(source)?;
        let opening = format!("(if mentre_outcome::is_mutant({:?}) {{ {} }} else {{ ", bug.name, bug.faulty);
        // Of two edits that start together, the longer is the outer.
        insertions.extend([(start, usize::MAX - end, opening), (end, 0, " })".to_owned())]);
    }
    insertions.sort();
    let mut mutated = source.to_owned();
    insertions.iter().rev().for_each(|(at, _, text)| mutated.insert_str(*at, text));
    Ok(mutated)
}

#[test]
fn an_edit_ignores_white_space_and_needs_one_match() {
    let bug = |correct| Bug { name: "b", mistake: "", file: "f", correct, faulty: "a - 1" };
    let source = "let x = a\n    + 1;\nlet y = a + 1;";
    assert_eq!(
        mutate(source, &[&bug("x = «a + 1»")]).unwrap(),
        "let x = (if mentre_outcome::is_mutant(\"b\") { a - 1 } else { a\n    + 1 });\nlet y = a + 1;"
    );
    assert_eq!(bug("«a + 1»").locate(source), Err("b: f has its text 2 times".into()));
}
