//! Which step a note is about.

use super::cursor::Cursor;
use super::{Note, Reader};

impl Reader<'_> {
    pub(super) fn keep(&mut self, mut note: Note, place: Cursor) {
        self.has_rules_first |= self.last_step.is_none();
        let Some(step) = self.last_step.filter(|_| !self.has_rules_first) else {
            return self.note.absorb(note);
        };
        let is_second = self.notes.last().is_some_and(|&(earlier, _)| earlier == step);
        // Only a note that is too long for its line goes on, indented, in the next.
        let is_own_line = place.is_first_on_line();
        note.is_adrift = is_own_line && (self.is_after_gap || is_second && place.column() == 0);
        match self.notes.last_mut().filter(|_| is_second && !note.is_adrift) {
            Some((_, earlier)) => earlier.absorb(note),
            None => self.notes.push((step, note)),
        }
    }

    /// The text of a PDF may have a column of rules in blocks between the steps. If each step has one note, their
    /// order tells which it is.
    pub(super) fn place_notes(&mut self) {
        let entries = &mut self.answer.entries;
        let steps: Vec<usize> = (0..entries.len()).filter(|&index| entries[index].arrow.is_some()).collect();
        let is_one_each = self.notes.len() == steps.len();
        let is_in_place = self.notes.iter().map(|(step, _)| step).eq(&steps);
        for (index, (nearest, mut note)) in self.notes.drain(..).enumerate() {
            if is_one_each {
                note.is_adrift = !is_in_place;
            }
            entries[if is_one_each { steps[index] } else { nearest }].note.absorb(note);
        }
    }
}
