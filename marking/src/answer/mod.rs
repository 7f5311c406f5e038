//! Takes an answer apart into configurations, arrows, notes and definitions.
//!
//! Lines matter little, since they may have been broken or joined anywhere. A line that is none of those is prose, such
//! as a heading, and is passed over unless it may hold a step.

mod cursor;
mod definition;
mod note;
mod placement;
mod prose;
mod state;
mod term;

use mentre_outcome::Language;
use mentre_syntax::Diagnostic;

use self::cursor::Cursor;
pub(crate) use self::cursor::is_keyword;
pub(crate) use self::definition::{Definition, key_of_name};
pub(crate) use self::note::Note;
pub(crate) use self::state::{Binding, WrittenState, WrittenValue};
pub(crate) use self::term::{Piece, PieceKind};
use crate::error_at;
use crate::rule_names::RuleNames;

/// It has at least one entry.
#[derive(Debug, Default)]
pub(crate) struct Answer {
    pub entries: Vec<Entry>,
    pub definitions: Vec<Definition>,
    /// The first configuration has the number 0, as in a trace.
    pub starts_at_row_zero: bool,
    /// The word `stuck` follows the last configuration.
    pub says_stuck: bool,
    /// A line after the last configuration may be a step. It is a remark if the computation has ended by then.
    pub doubt: Option<Diagnostic>,
}

/// A configuration, with the arrow before it and the note after it.
#[derive(Debug)]
pub(crate) struct Entry {
    pub at: usize,
    /// The first has none, and nor has one that says the last again. Those have an empty note.
    pub arrow: Option<Count>,
    /// A final state has none.
    pub term: Option<Vec<Piece>>,
    pub state: WrittenState,
    pub note: Note,
}

/// How many steps an arrow stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Exactly(u64),
    AtLeast(u64),
}

pub(crate) fn read(text: &str, language: Language) -> Result<Answer, Diagnostic> {
    let mut reader = Reader {
        cursor: Cursor::new(text),
        names: RuleNames::of(language),
        answer: Answer::default(),
        awaited: Awaited::Nothing,
        note: Note::default(),
        has_rules_first: false,
        last_step: None,
        notes: Vec::new(),
        is_after_gap: false,
    };
    while !reader.cursor.rest().is_empty() {
        reader.line()?;
    }
    if reader.answer.entries.is_empty() {
        return Err(error_at(0, "there is no configuration in this file")
            .with_help("an answer starts with one such as `⟨x := 1, [x ↦ 0]⟩` or `<x := 1, [x -> 0]>`"));
    }
    if reader.has_rules_first && reader.note.claims_anything() && reader.awaited == Awaited::Nothing {
        let last = &reader.answer.entries[reader.answer.entries.len() - 1];
        return Err(error_at(last.at, "rules stand beside both the first and the last configuration")
            .with_help("name a step's rules after the configuration that it leads to"));
    }
    reader.place_notes();
    Ok(reader.answer)
}

struct Reader<'t> {
    cursor: Cursor<'t>,
    names: RuleNames,
    answer: Answer,
    awaited: Awaited,
    /// The rules of the step whose configuration has yet to come.
    note: Note,
    /// The first configuration has rules beside it, so each step has its rules before its arrow.
    has_rules_first: bool,
    /// The last entry that has an arrow.
    last_step: Option<usize>,
    /// Each note after a step, with the entry that it follows.
    notes: Vec<(usize, Note)>,
    /// An empty line or a definition has come since the last configuration.
    is_after_gap: bool,
}

/// What has come since the last configuration.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaited {
    Nothing,
    /// `=`, so the same configuration follows in other words.
    Same,
    Step(Count),
    /// `…`, with or without arrows around it.
    Gap,
}

impl Reader<'_> {
    fn line(&mut self) -> Result<(), Diagnostic> {
        self.cursor.skip_spaces();
        let labelled = self.cursor.after_label();
        let awaits_state = matches!(self.awaited, Awaited::Step(_)) && !labelled.is_at_line_end();
        if !self.cursor.is_at_arrow()
            && (labelled.is_at_arrow() || labelled.is_at_configuration() || awaits_state)
        {
            self.answer.starts_at_row_zero |= self.answer.entries.is_empty() && self.cursor.eat("0 ");
            self.cursor = labelled;
        }
        let is_comment = self.cursor.clone().eat_any(&["#", "%", "-- ", "---"]);
        let is_page_number = labelled.is_at_line_end();
        self.is_after_gap |= is_page_number;
        if is_comment || is_page_number {
            self.cursor.take_while(|it| it != '\n');
        } else if !self.is_at_item() {
            self.prose()?;
        }
        while !self.cursor.after_spaces().is_at_line_end() {
            self.item()?;
        }
        self.cursor.skip_spaces();
        self.cursor.eat("\n");
        Ok(())
    }

    fn is_at_item(&self) -> bool {
        let mut cursor = self.cursor;
        let has_begun = !self.answer.entries.is_empty();
        cursor.is_at_arrow()
            || cursor.is_at_configuration()
            || cursor.clone().heading_of_definition().is_some()
            || matches!(self.awaited, Awaited::Step(_) | Awaited::Same)
            || has_begun && cursor.is_line_of_rules(&self.names)
            || has_begun && (cursor.rest().starts_with("= ") || cursor.ellipsis())
    }

    fn item(&mut self) -> Result<(), Diagnostic> {
        self.cursor.skip_spaces();
        let start = self.cursor;
        if let Some(doubt) = self.answer.doubt.take_if(|_| start.is_at_arrow() || start.is_at_configuration())
        {
            return Err(doubt);
        }
        if let Some(count) = self.cursor.arrow() {
            self.awaited = match self.awaited {
                _ if self.answer.entries.is_empty() => {
                    return Err(error_at(start.at, "no configuration comes before this arrow")
                        .with_help("write the first one as `⟨S, [x ↦ 3]⟩` or `<S, [x -> 3]>`"));
                }
                Awaited::Nothing => Awaited::Step(count),
                Awaited::Gap => Awaited::Gap,
                Awaited::Same | Awaited::Step(_) => return Err(start.expected("a configuration")),
            };
            return self.after_arrow();
        }
        if self.cursor.ellipsis() {
            self.awaited = Awaited::Gap;
        } else if self.cursor.is_at_configuration()
            || matches!(self.awaited, Awaited::Step(_) | Awaited::Same)
        {
            self.entry()?;
        } else if self.cursor.clone().heading_of_definition().is_some() {
            self.definition()?;
        } else if self.awaited == Awaited::Nothing && !self.answer.entries.is_empty() && self.cursor.eat("=")
        {
            self.awaited = Awaited::Same;
        } else {
            let note = self.cursor.note(&self.names);
            if self.cursor.at == start.at {
                return Err(start.not_a_rule());
            }
            self.answer.says_stuck |= note.says_stuck;
            if note.claims_anything() {
                self.keep(note, start);
            }
        }
        Ok(())
    }

    /// Rules may stand on the arrow. After a gap, a name is a final state only here.
    fn after_arrow(&mut self) -> Result<(), Diagnostic> {
        let mut next = self.cursor;
        let note = next.note(&self.names);
        if !note.rules.is_empty() {
            self.cursor = next;
            self.note.absorb(note);
        }
        let mut next = self.cursor.after_white();
        if self.awaited == Awaited::Gap && !next.rest().is_empty() && !next.ellipsis() {
            self.awaited = Awaited::Step(Count::AtLeast(1));
        }
        Ok(())
    }

    fn entry(&mut self) -> Result<(), Diagnostic> {
        let start = self.cursor;
        let (term, state) = if start.is_at_configuration() {
            self.cursor.configuration().map(|(term, state)| (Some(term), state))?
        } else if start.peek().is_some_and(|it| it.is_alphabetic() || "[{∅".contains(it)) {
            (None, self.cursor.state(false)?)
        } else {
            return Err(start.expected("a configuration such as `⟨S, [x ↦ 3]⟩`, or a final state"));
        };
        let arrow = match std::mem::replace(&mut self.awaited, Awaited::Nothing) {
            Awaited::Nothing | Awaited::Same => None,
            Awaited::Step(count) => Some(count),
            Awaited::Gap => Some(Count::AtLeast(1)),
        };
        let mut note = Note::default();
        if arrow.is_some() {
            (note, self.last_step) = (std::mem::take(&mut self.note), Some(self.answer.entries.len()));
        }
        (self.answer.says_stuck, self.is_after_gap) = (false, false);
        self.answer.entries.push(Entry { at: start.at, arrow, term, state, note });
        Ok(())
    }
}
