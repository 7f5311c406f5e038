//! When a part needs brackets to read back as that part.

use mentre_outcome::Language;
use mentre_syntax::Precedence;

use super::forms::{Form, Piece, fill};

/// How firmly a phrase holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rank {
    Sequence,
    /// `or` and `par`
    Choice,
    /// It ends in a statement or a condition, which could take in what follows.
    Open,
    Simple,
    /// A block of `lw`.
    Braced,
    Operation(Precedence),
}

/// What may stand bare in a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    Any,
    /// Anything but a sequence.
    Item,
    /// One statement.
    Body,
    /// A body in `lw`.
    Braces,
    LeftSide,
    RightSide,
    /// An expression as an item of `lw`, where `!(` would be output.
    Discarded,
    From(Precedence),
    Above(Precedence),
}

impl Form {
    pub fn in_slot(self, slot: Slot, language: Language) -> Vec<Piece> {
        let is_closed = matches!(self.rank, Rank::Simple | Rank::Operation(Precedence::Atom));
        let may_be_bare = match (slot, self.rank) {
            (Slot::Any, _) => true,
            (Slot::Item, rank) => rank != Rank::Sequence,
            (Slot::Body, rank) => !matches!(rank, Rank::Sequence | Rank::Choice),
            (Slot::Braces, rank) => rank == Rank::Braced,
            (Slot::LeftSide, rank) => is_closed || rank == Rank::Choice,
            (Slot::RightSide | Slot::Discarded, _) => is_closed,
            (Slot::From(least), Rank::Operation(own)) => own >= least,
            (Slot::Above(least), Rank::Operation(own)) => own > least,
            (Slot::From(_) | Slot::Above(_), _) => false,
        };
        match (slot, language) {
            _ if may_be_bare => self.pieces,
            (Slot::Item | Slot::Braces, Language::Lw) => fill("{ _ }", [self.pieces]),
            _ => fill("(_)", [self.pieces]),
        }
    }
}
