//! Keywords that are misspelt, or stand where another belongs.

use mentre_outcome::Language;

use super::repair::{Edit, Repairer};
use super::{Diagnosis, Site};
use crate::Diagnostic;
use crate::names::is_typo_for;
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tokens::spellings::{Dictionary, Vocabulary, contextual_words};

pub(super) fn misspelt(site: &Site, repairer: &Repairer) -> Option<Diagnosis> {
    let dictionary = Dictionary::of(site.scan.language, Vocabulary::EXTENDED);
    // Only these contextual words need no other change to the tokens.
    let is_statement = |&(_, kind): &(&str, _)| {
        site.scan.language == Language::While && matches!(kind, Return | Break | Continue)
    };
    let mut guesses = Vec::new();
    for at in site.suspect_names().filter(|&at| dictionary.keyword(site.text(site.tokens[at])).is_none()) {
        let near = dictionary
            .keywords()
            .chain(contextual_words().filter(is_statement))
            .filter(|(keyword, _)| is_typo_for(site.text(site.tokens[at]), keyword));
        guesses.extend(near.map(|(keyword, kind)| (keyword, Edit { replaced: at..at + 1, kind })));
    }
    let edit = repairer.best(site, guesses.iter().map(|(_, edit)| edit.clone()).collect())?.edit;
    let (keyword, _) = guesses.iter().find(|(_, guess)| *guess == edit)?;
    let word = site.tokens[edit.replaced.start];
    let error = Diagnostic::error(word.span, format!("`{}` is not a keyword", site.text(word)));
    Some(Diagnosis { error: error.with_help(format!("did you mean `{keyword}`?")), edits: vec![edit] })
}

pub(super) fn misplaced(site: &Site) -> Option<Diagnosis> {
    let (last, found, language) = (site.near(-1), site.found(), site.scan.language);
    let (is_while, is_small) = (language == Language::While, language == Language::Small);
    let expects = |kind| site.expected.has(kind);
    let refuse = |message: &str, help: &str| Diagnostic::error(found.span, message).with_help(help);
    Some(match found.kind {
        Do if expects(Then) => site.respell(0..1, Then, "an `if` takes `then`, not `do`"),
        Then if expects(Do) => site.respell(0..1, Do, "a loop takes `do`, not `then`"),
        LoopEnd if expects(Do) => site.respell(0..1, Do, "the body of a loop starts with `do`"),
        Do if expects(While) && is_while => Diagnosis::last(refuse(
            "`while` has no `do … while` loop",
            "write `repeat … until`, with the opposite condition",
        )),
        If if expects(Numeral) && !expects(While) && !is_small => Diagnosis::last(refuse(
            &format!("in `{language}`, an `if` is a statement and has no value"),
            "assign to the variable in each branch",
        )),
        _ if is_while && (found.is(Read | Input) && expects(Numeral) || is_computing_with_input(site)) => {
            site.past_phrase(refuse(
                "input cannot be a part of an expression",
                "read into a variable first: `read x`",
            ))
        }
        Read if expects(While) && is_small => {
            site.past_phrase(refuse("in `small`, `read` is an expression", "write `x := read`"))
        }
        Var | Const | Proc | Fun if expects(While) && is_small => site.past_phrase(refuse(
            "a declaration can stand only at the head of a `begin … end`",
            "write `begin var x = 1; … end`",
        )),
        Var | Int | Bool | ArrayType | Proc | Function if expects(While) && is_while => {
            Diagnosis::last(refuse(
                "a declaration cannot be a whole body or side",
                "put it in brackets with the statements that use it",
            ))
        }
        Else if expects(Semicolon) || expects(While) && last.is(Semicolon | CloseBrace) => {
            let help = match language {
                Language::Lw => "if the first branch has several items, put them in braces",
                _ => "an `else` needs an `if` without one inside the same brackets",
            };
            Diagnosis::last(refuse("this `else` belongs to no `if`", help))
        }
        _ if language != Language::Lw && lacks_else(site) => missing_else(site)?,
        _ => return None,
    })
}

/// Recognises `x := read + 1`.
fn is_computing_with_input(site: &Site) -> bool {
    let mut before = site.tokens[..site.at].iter().rev().skip_while(|token| token.is(OpenParen | CloseParen));
    site.found().is(TokenSet::OPERATORS) && before.next().is_some_and(|token| token.is(Read | Input))
}

fn lacks_else(site: &Site) -> bool {
    let (found, expected) = (site.found(), site.expected);
    !expected.has(Closer)
        && match site.closing.closes_conditionals() {
            true => expected.has(Else) && found.is(IfEnd | End),
            false => expected.has(ElseIf) && found.is(TokenSet::CLOSERS | Semicolon | EndOfProgram),
        }
}

fn missing_else(site: &Site) -> Option<Diagnosis> {
    let mut elses = 0;
    let lone = site.tokens[..site.at].iter().rfind(|token| {
        elses += i64::from(token.kind == Else) - i64::from(token.kind == If);
        elses < 0
    })?;
    Some(Diagnosis::last(match site.scan.language {
        Language::Small => Diagnostic::error(lone.span, "an `if` that gives a value needs an `else`"),
        language => Diagnostic::error(lone.span, format!("every `if` of `{language}` needs an `else`"))
            .with_help("add `else skip`"),
    }))
}
