//! The first thing in which two configurations differ.

use std::collections::BTreeSet;

use dashu_int::{IBig, UBig};
use mentre_difftest::Difference;
use mentre_outcome::snapshot::{Frame, Held, Owner, Snapshot, Token};

use super::{Ending, Subject};

/// A longer integer is not turned into decimal.
const SHOWN_DIGITS: usize = 1 << 10;

impl Subject<'_> {
    /// The input that is left is no part of an outcome: a `read` that is stuck may have taken its word.
    pub(super) fn in_endings(&self, expected: &Ending, found: &Ending) -> Option<Difference> {
        let in_outcomes = || Difference::in_outcomes(&expected.outcome, &found.outcome, &|at| self.place(at));
        expected.tape.difference_in_output(&found.tape).or_else(in_outcomes)
    }

    /// Frames that only one side has are passed over, since an engine may leave out those of tail calls.
    pub(super) fn in_snapshots(&self, expected: &Snapshot, found: &Snapshot) -> Option<Difference> {
        let names: BTreeSet<_> = expected.globals.keys().chain(found.globals.keys()).collect();
        let in_globals = names.into_iter().find_map(|name| {
            let [one, other] =
                [expected, found].map(|it| it.globals.get(name).map_or(&[][..], Vec::as_slice));
            in_values(|| format!("variable {name}"), one, other)
        });
        let depths = [expected, found].map(|it| Some(it.innermost().depth));
        let in_frames = || {
            found.frames.iter().rev().find_map(|frame| {
                let index = expected.frames.binary_search_by_key(&frame.depth, |it| it.depth).ok()?;
                self.in_frames(&expected.frames[index], frame)
            })
        };
        in_globals.or_else(|| Difference::of("the depth of calls", depths[0], depths[1])).or_else(in_frames)
    }

    fn in_frames(&self, expected: &Frame, found: &Frame) -> Option<Difference> {
        if expected.is_merged || found.is_merged {
            return None;
        }
        let within = || match found.depth {
            0 => String::new(),
            depth => format!(" in the call at depth {depth}"),
        };
        if expected.at != found.at {
            return Some(Difference::new(
                format!("the place{}", within()),
                self.place(expected.at),
                self.place(found.at),
            ));
        }
        if !names(expected).eq(names(found)) {
            let [one, other] = [expected, found].map(|frame| names(frame).collect::<Vec<_>>().join(", "));
            return Some(Difference::new(format!("the list of locals{}", within()), one, other));
        }
        expected.variables.iter().zip(&found.variables).find_map(|((name, one), (_, other))| {
            let what = || format!("local {name}{}", within());
            match (one, other) {
                (Held::Irrelevant, _) | (_, Held::Irrelevant) => None,
                (Held::Value(one), Held::Value(other)) => in_values(what, one, other),
                _ => (one != other).then(|| Difference::new(what(), show_held(one), show_held(other))),
            }
        })
    }
}

fn names(frame: &Frame) -> impl Iterator<Item = &str> {
    frame.variables.iter().map(|(name, _)| name.as_str())
}

/// In arrays it names the first element that differs.
fn in_values(what: impl Fn() -> String, expected: &[Token], found: &[Token]) -> Option<Difference> {
    if expected == found {
        return None;
    }
    let common = expected.iter().zip(found).take_while(|(one, other)| one == other).count();
    let mut indices: Vec<u64> = Vec::new();
    for token in &expected[..common] {
        match token {
            Token::Array { .. } => {
                indices.push(0);
                continue;
            }
            Token::End => _ = indices.pop(),
            Token::Word(_) | Token::Long(_) | Token::Truth(_) | Token::Digest(_) => {}
        }
        if let Some(index) = indices.last_mut() {
            *index += 1;
        }
    }
    let path: String = indices.iter().map(|index| format!("[{index}]")).collect();
    let what = if path.is_empty() { what() } else { format!("element {path} of {}", what()) };
    Some(Difference::new(what, show(expected.get(common)), show(found.get(common))))
}

fn show_held(held: &Held) -> String {
    match held {
        Held::Value(tokens) => show(tokens.first()),
        Held::Unset | Held::Irrelevant => show(None),
        Held::Alias(Owner::Global(name)) => format!("an alias of {name}"),
        Held::Alias(Owner::Local { depth, index }) => {
            format!("an alias of local {} at depth {depth}", index + 1)
        }
    }
}

fn show(token: Option<&Token>) -> String {
    match token {
        None | Some(Token::End) => "(nothing)".into(),
        Some(Token::Word(word)) => word.to_string(),
        Some(Token::Truth(truth)) => truth.to_string(),
        Some(Token::Array { is_open }) => if *is_open { "an open array" } else { "an array" }.into(),
        Some(Token::Digest(digest)) => format!("a large value with the digest {digest:016x}"),
        Some(token @ Token::Long(long)) if long.digits.len() > SHOWN_DIGITS => {
            show(Some(&super::landmarks::digest(std::slice::from_ref(token))))
        }
        Some(Token::Long(long)) => {
            let bytes: Vec<u8> = long.digits.iter().flat_map(|digit| digit.to_le_bytes()).collect();
            let magnitude = IBig::from(UBig::from_le_bytes(&bytes));
            if long.is_negative { -magnitude } else { magnitude }.to_string()
        }
    }
}
