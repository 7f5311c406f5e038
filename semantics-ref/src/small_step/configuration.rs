//! A configuration ⟨S, s⟩, and the transition relation.
//!
//! Where two parts of a term may both step, each becomes a [`Side`], so the sides form a tree whose leaves
//! can move.

use mentre_outcome::{Console, Language};

use super::side::{Focus, Found, Side};
use super::step;
use crate::choice::Chooser;
use crate::halt::Halt;
use crate::phrase::{Code, Definition, Exit, Phrase, operand_index};
use crate::rule_set::{Rule, Uses};
use crate::search::encoding::CanonicalEncoding;
use crate::search::replayed_input::IoPosition;
use crate::state::State;
use crate::state::ledger::Context;
use crate::state::locals::Locals;
use crate::value::Value;

pub(crate) type SideId = usize;

/// The side of the whole program.
pub(crate) const WHOLE: SideId = 0;

#[derive(Clone, Debug)]
pub(crate) struct Configuration<'c> {
    pub state: State<'c>,
    pub nodes: Vec<SideNode>,
    unused: Vec<SideId>,
    /// Set in a final configuration, to the value of an `l1` program.
    pub end: Option<Option<Value>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SideNode {
    pub side: Side,
    /// The side that this is a part of, and whether it is the right part.
    pub parent: Option<(SideId, bool)>,
    pub branches: Option<[Branch; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) enum Branch {
    Running(SideId),
    Ended(Option<Value>),
}

/// A step whose result has not been taken apart yet.
#[derive(Debug)]
pub(crate) struct Contraction {
    pub axiom: Rule,
    pub side: SideId,
    pub focus: Focus,
}

impl<'c> Configuration<'c> {
    /// Adds the sides that can move to `ready`.
    pub fn start(code: &'c Code, ready: &mut Vec<SideId>) -> Self {
        Self::start_in(State::start(code), ready)
    }

    pub fn start_in(state: State<'c>, ready: &mut Vec<SideId>) -> Self {
        let code = state.code;
        let mut start = Self { state, nodes: vec![SideNode::default()], unused: Vec::new(), end: None };
        start.refocus(WHOLE, Focus::Phrase(code.root), ready);
        start
    }

    /// Applies an axiom in a side. [`Configuration::end_commands`] and [`Configuration::refocus`] must follow.
    #[inline]
    pub fn contract(
        &mut self,
        side: SideId,
        console: &mut dyn Console,
        choose: Chooser,
        uses: &mut Uses,
    ) -> Result<Contraction, Halt> {
        let (axiom, focus) = self.nodes[side].side.contract(&mut self.state, console, choose)?;
        uses.count(axiom);
        Ok(Contraction { axiom, side, focus })
    }

    /// Completes the step, if its axiom has ended a command.
    ///
    /// To stay cheap, it counts of the rules whose premise goes on only the one nearest to the axiom.
    #[inline]
    pub fn end_commands(&mut self, contraction: Contraction, uses: &mut Uses) -> Contraction {
        let Contraction { axiom, mut side, mut focus } = contraction;
        while let Focus::Nothing = focus {
            focus = self.nodes[side].side.end_command(&mut self.state, uses);
            if !matches!(focus, Focus::Nothing) || side == WHOLE {
                break;
            }
            if let Some(rule) = self.branch_rule(side) {
                uses.count(step::on_ending(self.state.code.language, rule));
            }
            match self.end_side(side, None) {
                Some((parent, _)) => side = parent,
                None => return Contraction { axiom, side, focus },
            }
        }
        let nearest =
            self.nodes[side].side.frames.last().map_or_else(|| self.branch_rule(side), |frame| frame.rule);
        nearest.into_iter().for_each(|rule| uses.count(rule));
        Contraction { axiom, side, focus }
    }

    /// Finds the redexes that a step has left in `side`, and adds their sides to `ready`.
    #[inline]
    pub fn refocus(&mut self, side: SideId, focus: Focus, ready: &mut Vec<SideId>) {
        match self.nodes[side].side.refocus(&mut self.state, focus) {
            Found::Redex => ready.push(side),
            found => self.branch_or_join(side, found, ready),
        }
    }

    /// The rest of a step, after [`Configuration::contract`]. Gives the sides that have a new redex.
    pub fn complete(&mut self, contraction: Contraction, uses: &mut Uses) -> Vec<SideId> {
        let (Contraction { side, focus, .. }, mut ready) = (self.end_commands(contraction, uses), Vec::new());
        self.refocus(side, focus, &mut ready);
        ready
    }

    /// A whole step of a chosen side. `takes_right` decides an `or`.
    pub fn step(
        &mut self,
        side: SideId,
        takes_right: bool,
        console: &mut dyn Console,
        uses: &mut Uses,
    ) -> Result<Vec<SideId>, Halt> {
        let contraction = self.contract(side, console, &mut |_| takes_right, uses)?;
        Ok(self.complete(contraction, uses))
    }

    /// Whether the side's next step is one of `while` that always applies, and changes nothing but the term.
    pub fn is_silent(&self, side: SideId) -> bool {
        let code = self.state.code;
        code.language == Language::While
            && matches!(
                code[self.nodes[side].side.redex()],
                Phrase::Skip
                    | Phrase::While { .. }
                    | Phrase::Repeat { .. }
                    | Phrase::Exit(Exit::Break | Exit::Continue)
                    | Phrase::Declare { definition: Definition::Routine(_), .. }
            )
    }

    /// A silent step may end a call, so no call is refused for its depth while a side has one to make.
    pub fn has_silent_step(&self) -> bool {
        self.leaves().any(|side| self.is_silent(side))
    }

    /// No other side can see a silent step, so making it at once changes no outcome. The same goes for the steps of a
    /// statement that has begun, since only a program without `par` has those. One that fails is left to be made.
    pub fn take_silent_steps(&mut self, mut ready: Vec<SideId>, console: &mut dyn Console, uses: &mut Uses) {
        while let Some(side) = ready.pop() {
            if self.is_silent(side) {
                ready.extend(self.step(side, false, console, uses).expect("a silent step cannot fail"));
            } else if self.nodes[side].side.is_resuming(self.state.code) {
                ready.extend(self.step(side, false, console, uses).unwrap_or_default());
            }
        }
    }

    fn branch_or_join(&mut self, side: SideId, found: Found, ready: &mut Vec<SideId>) {
        let mut waiting = Vec::new();
        let mut next = Some((side, found));
        while let Some((side, found)) = next {
            match found {
                Found::Redex => ready.push(side),
                Found::Branches(left, right) => {
                    let sides = [false, true].map(|is_right| self.new_side(side, is_right));
                    self.nodes[side].branches = Some(sides.map(Branch::Running));
                    waiting.extend([(sides[1], Focus::Phrase(right)), (sides[0], Focus::Phrase(left))]);
                }
                Found::End(value) if side == WHOLE => self.end = Some(value),
                // A side of a `par` has ended in the step itself.
                Found::End(None) => {}
                Found::End(value) => waiting.extend(self.end_side(side, value)),
            }
            next = waiting
                .pop()
                .map(|(side, focus)| (side, self.nodes[side].side.refocus(&mut self.state, focus)));
        }
    }

    fn new_side(&mut self, parent: SideId, is_right: bool) -> SideId {
        let id = self.unused.pop().unwrap_or_else(|| {
            self.nodes.push(SideNode::default());
            self.nodes.len() - 1
        });
        let locals = Locals::within(self.nodes[parent].side.locals.environment.clone());
        self.nodes[id] =
            SideNode { side: Side::within(locals), parent: Some((parent, is_right)), branches: None };
        id
    }

    /// Gives the parent and its focus, if the other branch has ended too.
    fn end_side(&mut self, side: SideId, value: Option<Value>) -> Option<(SideId, Focus)> {
        let (parent, is_right) = std::mem::take(&mut self.nodes[side]).parent?;
        self.unused.push(side);
        let node = &mut self.nodes[parent];
        node.branches.as_mut()?[usize::from(is_right)] = Branch::Ended(value);
        let both_ended =
            |branches: &mut [Branch; 2]| matches!(branches, [Branch::Ended(_), Branch::Ended(_)]);
        if let [Branch::Ended(Some(left)), Branch::Ended(Some(right))] = node.branches.take_if(both_ended)? {
            node.side.values.push(left);
            node.side.frames.last_mut()?.reduced = 1;
            return Some((parent, Focus::Value(right)));
        }
        node.side.frames.pop();
        Some((parent, Focus::Nothing))
    }

    /// The rule that takes a step of `side` to a step of its parent. A `par` with one side left is that side.
    pub fn branch_rule(&self, side: SideId) -> Option<Rule> {
        let (parent, is_right) = self.nodes[side].parent?;
        let (code, node) = (self.state.code, &self.nodes[parent]);
        let phrase = &code[node.side.redex()];
        let other_is_running = matches!(node.branches.as_ref()?[usize::from(!is_right)], Branch::Running(_));
        (other_is_running || !matches!(phrase, Phrase::Par { .. }))
            .then(|| step::branch_rule(code.language, phrase, is_right, other_is_running))
    }

    /// For each `par` around a side, outermost first, the operand that holds it. Operands in any order count too.
    pub fn path_to(&self, side: SideId) -> mentre_outcome::Side {
        let ancestors =
            std::iter::successors(self.nodes[side].parent, |&(parent, _)| self.nodes[parent].parent);
        let index =
            |(parent, is_right): (SideId, bool)| match self.state.code[self.nodes[parent].side.redex()] {
                Phrase::Par { position, .. } => operand_index(position, is_right),
                _ => Some(is_right.into()),
            };
        let mut path: Vec<u32> = ancestors.filter_map(index).collect();
        path.reverse();
        path
    }

    /// Gives the environments at the redex of a side, if a ledger is kept.
    pub fn context_of(&self, side: SideId) -> Option<Context> {
        self.state.context(&self.nodes[side].side.locals.environment)
    }

    pub fn encode(&self, position: IoPosition, encoding: &mut CanonicalEncoding) {
        encoding.begin(&self.state, position);
        self.end.iter().flatten().for_each(|value| encoding.value(value));
        for SideNode { side, branches, .. } in self.sides().map(|side| &self.nodes[side]) {
            encoding.locals(&self.state, &side.locals);
            encoding.count(side.frames.len());
            for frame in &side.frames {
                encoding.phrase(frame.phrase);
                encoding.count(frame.reduced as usize);
            }
            side.values.iter().for_each(|value| encoding.value(value));
            for branch in branches.iter().flatten() {
                match branch {
                    Branch::Running(_) => encoding.count(0),
                    Branch::Ended(value) => encoding.value(value.as_ref().unwrap_or(&Value::Skip)),
                }
            }
        }
    }

    /// Each side before its parts, and a left part before a right one.
    pub fn sides(&self) -> impl Iterator<Item = SideId> {
        let mut next = Some(WHOLE);
        let mut waiting = Vec::new();
        std::iter::from_fn(move || {
            let side = next.take().or_else(|| waiting.pop())?;
            for branch in self.nodes[side].branches.iter().flatten().rev() {
                if let Branch::Running(part) = branch {
                    waiting.extend(next.replace(*part));
                }
            }
            Some(side)
        })
    }

    /// The sides that have a redex, from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = SideId> {
        self.sides().filter(|&side| self.end.is_none() && self.nodes[side].branches.is_none())
    }
}
