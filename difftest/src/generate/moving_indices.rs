//! Loops whose indices stay in range only by their tests, as in sorting and searching, and near misses of them.
//!
//! An engine that proves such an index to be in range drops its check, so each miss breaks one premise of the proof.

use mentre_syntax::tree::BuiltIn::{Array, Len};
use mentre_syntax::tree::Operator::{Add, And, Divide, Greater, Less, LessOrEqual, Subtract};

use super::Generator;
use super::arrays::{MEMORY, Named};
use super::names::Role;
use super::ranges::Range;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, built_in, numeral, sequence, variable};

#[derive(Clone, Copy, PartialEq)]
enum Miss {
    /// An access lies one beyond what the test allows.
    Offset,
    /// An index moves between the test and an access.
    MovedFirst,
    /// In one round the upper index moves the wrong way.
    LimitGrows,
    /// In one round the array becomes shorter than it was measured.
    ArrayShrinks,
    /// The indices also go into an array that is one shorter.
    ShorterArray,
}

const SHORTER: &str = "S";

impl Generator<'_> {
    pub(super) fn can_move_indices(&self) -> bool {
        [Add, Subtract, Divide, And, Less].into_iter().all(|it| self.has(it))
    }

    /// A loop between a lower and an upper index, of which one moves, or both, or each jumps to their middle.
    pub(super) fn moving_indices(&mut self, array: &Named, out: &mut Vec<Node>) {
        use Miss::*;
        let may_miss = !self.options.must_end_normally && self.chance(30);
        let miss = may_miss
            .then(|| self.pick(&[Offset, Offset, MovedFirst, LimitGrows, ArrayShrinks, ShorterArray]));
        let (length, outer) = (self.length(array.shape), self.visible.len());
        let measured = || built_in(Len, [variable(&array.name)]);
        let [low, high] = [(); 2].map(|()| {
            let name = self.temporary();
            self.bind(&name, Role::Within(Range::between(0, length)));
            name
        });
        let filled = |generator: &mut Self, length| {
            built_in(Array, [length, generator.value(array.shape.element(), 0)])
        };
        if miss == Some(ShorterArray) {
            out.push(assign(
                &self.extra_global(SHORTER),
                filled(self, binary(measured(), Subtract, numeral(1))),
            ));
        }
        // The upper index is the last one, or the one after it.
        let beyond = self.rng.i128(0..=1);
        out.extend([assign(&low, self.known(0)), assign(&high, self.plus(measured(), beyond - 1))]);

        let step = |name: &str, operator| assign(name, binary(variable(name), operator, numeral(1)));
        let (rising, falling) = self.pick(&[(true, false), (true, false), (false, true), (true, true)]);
        let bisects = rising && falling && self.chance(40);
        let mut body = self.repeated(length, |generator| {
            let wrong = i128::from(miss == Some(Offset));
            let mut indices = Vec::new();
            if rising {
                indices.push(generator.plus(variable(&low), 1 - beyond + wrong));
            }
            if falling {
                let is_below = generator.chance(50);
                let offset = if is_below { -1 - wrong } else { wrong - beyond };
                indices.push(generator.plus(variable(&high), offset));
            }
            let mut body = Vec::new();
            for index in indices {
                let is_other = miss == Some(ShorterArray) && generator.chance(80);
                let accessed =
                    if is_other { Named { name: SHORTER.into(), ..array.clone() } } else { array.clone() };
                body.extend(is_other.then(|| generator.observe_at(array, index.clone())));
                body.push(if generator.chance(50) {
                    generator.update_at(&accessed, index)
                } else {
                    generator.observe_at(&accessed, index)
                });
            }
            let upset = match miss {
                Some(LimitGrows) => {
                    Some(assign(&high, binary(variable(&high), Add, numeral(1 + i32::from(falling)))))
                }
                Some(ArrayShrinks) if array.name != MEMORY => {
                    Some(assign(&array.name, filled(generator, numeral(length - 1))))
                }
                _ => None,
            };
            if let Some(upset) = upset {
                let condition = generator.rare_condition();
                body.push(generator.conditional(condition, upset, None));
            }
            body
        });
        let mut moves: Vec<_> = rising
            .then(|| step(&low, Add))
            .into_iter()
            .chain(falling.then(|| step(&high, Subtract)))
            .collect();
        if bisects {
            let middle = self.temporary();
            self.bind(&middle, Role::ReadOnly(Sort::Int));
            let goes_up = self.condition(0);
            moves = vec![
                assign(&middle, binary(binary(variable(&low), Add, variable(&high)), Divide, numeral(2))),
                self.observe_at(array, variable(&middle)),
                Form::If.with([
                    goes_up,
                    assign(&low, self.plus(variable(&middle), 1)),
                    assign(&high, variable(&middle)),
                ]),
            ];
        }
        let place = if miss == Some(MovedFirst) { 0 } else { body.len() };
        body.splice(place..place, moves);

        let mut test = match self.rng.u32(..5) {
            0 => self.compare(binary(variable(&low), Add, numeral(1)), LessOrEqual, variable(&high)),
            1 if !rising => self.compare(variable(&high), Greater, numeral(0)),
            _ => self.compare(variable(&low), Less, variable(&high)),
        };
        if self.chance(12) {
            test = binary(test, And, self.condition(0));
        }
        out.push(Form::While.with([test, sequence(body)]));
        self.visible.truncate(outer);
    }
}
