//! The sides that a computation has been told to move, as `explore` lists them.

use std::collections::VecDeque;
use std::fmt;
use std::str::FromStr;

use mentre_outcome::{Brief, Side};

use super::configuration::{Configuration, SideId};
use crate::phrase::Phrase;

/// One move, written as in `2.1`, `2R` or `L`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Turn {
    pub side: Side,
    /// Whether an `or` takes its right operand. Without this the seed decides.
    pub takes_right: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub struct Schedule {
    turns: VecDeque<Turn>,
    taken: usize,
}

/// Which side is to make the next step, and how it decides an `or`.
pub(super) type Order = (SideId, Option<bool>);

impl Schedule {
    pub fn is_finished(&self) -> bool {
        self.turns.is_empty()
    }

    /// Says what is wrong with a schedule that goes on after its computation has ended.
    pub fn left_over(&self) -> Option<String> {
        let turn = self.turns.front()?;
        Some(format!("move {} is {turn}, but the computation has ended", self.taken + 1))
    }

    /// Steps that a search does not list, and those outside every `par`, take no turn.
    pub(super) fn next(&mut self, configuration: &Configuration) -> Result<Order, String> {
        if let Some(silent) = configuration.leaves().find(|&side| configuration.is_silent(side)) {
            return Ok((silent, None));
        }
        let turn = self.turns[0].clone();
        let chooses = |side: SideId| {
            matches!(configuration.state.code[configuration.nodes[side].side.redex()], Phrase::Or { .. })
        };
        let sides: Vec<(SideId, Side)> =
            configuration.leaves().map(|side| (side, configuration.path_to(side))).collect();
        if let [(only, path)] = &sides[..]
            && path.is_empty()
            && !(chooses(*only) && turn.side.is_empty())
        {
            return Ok((*only, None));
        }
        self.turns.pop_front();
        self.taken += 1;
        let why = match sides.iter().find(|(_, path)| *path == turn.side) {
            Some(&(side, _)) if chooses(side) || turn.takes_right.is_none() => {
                return Ok((side, turn.takes_right));
            }
            Some(_) => "that side is not at an `or`".to_owned(),
            None => {
                let running = sides.into_iter().map(|(_, side)| Turn { side, takes_right: None }.to_string());
                format!("the sides that are left are {}", Brief(&running.collect::<Vec<_>>().join(", ")))
            }
        };
        Err(format!("move {} is {turn}, but {why}", self.taken))
    }

    pub(super) fn stuck_side(&self) -> String {
        format!("the side of move {} is stuck, while another can go on", self.taken)
    }
}

impl FromStr for Schedule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let words = text.split(|it: char| it == ',' || it.is_whitespace()).filter(|word| !word.is_empty());
        Ok(Self { turns: words.map(str::parse).collect::<Result<_, _>>()?, taken: 0 })
    }
}

impl FromStr for Turn {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let (path, takes_right) = match word.strip_suffix(['L', 'l', 'R', 'r']) {
            Some(path) => (path, Some(word.ends_with(['R', 'r']))),
            None => (word, None),
        };
        let operand = |number: &str| number.parse::<u32>().ok()?.checked_sub(1);
        let side =
            if path.is_empty() { Some(Side::default()) } else { path.split('.').map(operand).collect() };
        let side = side.ok_or_else(|| {
            format!(
                "`{}` is no side; sides count from 1, as in 2,1,2.1, and L or R decides an `or`",
                Brief(word)
            )
        })?;
        Ok(Self { side, takes_right })
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operands: Vec<String> = self.side.iter().map(|operand| (operand + 1).to_string()).collect();
        let choice = self.takes_right.map_or("", |takes_right| if takes_right { "R" } else { "L" });
        write!(f, "{}{choice}", operands.join("."))
    }
}
