//! The derivation of a step, read off the contexts before and after it. Only those who ask pay for it.

use hashbrown::HashMap;
use mentre_outcome::{Language, Offset};
use mentre_syntax::tree::Symbol;

use super::configuration::{Branch, Configuration, Contraction, SideId, WHOLE};
use super::side::{Focus, Side, has_scope};
use super::step::{self, rules};
use crate::phrase::Phrase;
use crate::rule_set::Rule;
use crate::state::environment::Environment;
use crate::state::ledger::{Context, JudgementForm, Place};
use crate::state::locals::{Binding, Ownership};
use crate::state::store::Cell;
use crate::state::{State, Valuation};
use crate::term::{Denoted, Entry, Node, Term, Terms};
use crate::value::{Location, Value};

/// A configuration, to be shown.
#[derive(Debug)]
pub struct View {
    pub terms: Terms,
    /// A final state has none.
    pub term: Option<Term>,
    /// Where the next step would happen.
    pub redex: Option<Term>,
    pub state: Valuation,
    /// These are for the whole term and for the redex, if a [`Detail`] was asked for and the program declares anything.
    pub contexts: Option<[Context; 2]>,
    /// Where the redex starts in the text.
    pub at: Option<Offset>,
}

#[derive(Debug)]
pub struct Transition {
    pub terms: Terms,
    /// They go from the conclusion up to the axiom.
    pub levels: Vec<Level>,
    pub before: Valuation,
    pub after: Valuation,
    pub printed: Option<String>,
    pub contexts: Option<Contexts>,
    /// Where the redex starts in the text.
    pub at: Offset,
}

/// The environments and stores of a step. Their values can be asked for until the next step is made.
#[derive(Debug)]
pub struct Contexts {
    /// Each level has those of its two sides, unless only [`Detail::Conclusion`] was asked for.
    pub levels: Vec<[Context; 2]>,
    /// This is for the redex that the step leaves, on the same side of a `par` if that goes on.
    pub next: Context,
}

/// Which judgements of a step get their environments and stores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    #[default]
    None,
    Conclusion,
    Derivation,
}

/// ⟨before, s⟩ → ⟨after, s′⟩, or ⟨before, s⟩ → s′.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub rule: &'static str,
    pub before: Term,
    pub after: Option<Term>,
    /// The condition that the rule has tested on the side, with its value.
    pub condition: Option<(Term, bool)>,
}

impl Transition {
    pub fn conclusion(&self) -> Level {
        self.levels[0]
    }

    pub fn axiom(&self) -> Level {
        self.levels[self.levels.len() - 1]
    }
}

/// A frame of a side, or the hole in its last one.
type FrameId = (SideId, usize);

/// A step in the making.
#[derive(Default)]
pub(super) struct Observation {
    terms: Terms,
    /// The term at each position, in the configuration that was captured last.
    positions: HashMap<SideId, Vec<Term>>,
    /// What each local location held before the step.
    denoted_before: HashMap<Location, Denoted>,
    owners: HashMap<Location, Symbol>,
    /// The rule around the redex at each position, outermost first. The redex is last, and has none yet.
    context: Vec<(FrameId, Option<Rule>, Term)>,
    before: Valuation,
    at: Option<Offset>,
    detail: Detail,
    has_stores: bool,
    /// The environments at those positions around the redex that have been asked for.
    environments: HashMap<FrameId, Context>,
    /// The outermost position that a rule is about.
    whole: Option<FrameId>,
}

impl Observation {
    /// Captures the configuration before `side` is tried.
    pub fn begin(configuration: &Configuration, side: SideId) -> Self {
        Self::default().observe(configuration, side)
    }

    /// This is for a configuration that keeps a ledger.
    pub fn in_detail(detail: Detail, form: JudgementForm) -> Self {
        Self { detail, has_stores: form == JudgementForm::Stores, ..Self::default() }
    }

    pub fn observe(self, configuration: &Configuration, side: SideId) -> Self {
        let at = Some(configuration.nodes[side].side.place_of_redex(&configuration.state));
        let mut this = Self { before: globals(configuration), at, ..self };
        this.capture(configuration, None);
        let mut next = Some((side, None));
        while let Some((side, rule_of_last)) = next {
            let frames = configuration.nodes[side].side.frames.iter().enumerate().rev();
            for (from_last, (index, frame)) in frames.enumerate() {
                let rule = if from_last == 0 { rule_of_last } else { frame.rule };
                this.context.push(((side, index), rule, this.positions[&side][index]));
            }
            next =
                configuration.nodes[side].parent.map(|(parent, _)| (parent, configuration.branch_rule(side)));
        }
        this.context.reverse();
        if configuration.state.store.ledger.is_some() {
            this.capture_environments(configuration);
        }
        this
    }

    /// A position sees the environment that the next scope inside it will be restored to.
    fn capture_environments(&mut self, configuration: &Configuration) {
        let (state, mut scopes, mut latest) = (&configuration.state, 0, None);
        for (number, &((side, index), rule, _)) in self.context.iter().enumerate() {
            let Side { frames, locals, .. } = &configuration.nodes[side].side;
            if index == 0 {
                (scopes, latest) = (0, None);
            }
            let is_redex = number + 1 == self.context.len();
            let is_whole = self.whole.is_none() && (rule.is_some() || is_redex);
            if is_whole {
                self.whole = Some((side, index));
            }
            if is_whole || is_redex || self.detail == Detail::Derivation {
                latest = latest.or_else(|| state.context(locals.environment_outside(scopes)));
                self.environments.extend(latest.clone().map(|context| ((side, index), context)));
            }
            if has_scope(&state.code[frames[index].phrase]) {
                (scopes, latest) = (scopes + 1, None);
            }
        }
    }

    pub fn view(configuration: &Configuration) -> View {
        Self::default().view_of(configuration)
    }

    pub fn view_of(self, configuration: &Configuration) -> View {
        if let Some(side) = configuration.leaves().next() {
            return self.observe(configuration, side).into_view();
        }
        let mut terms = Terms::default();
        let term = configuration.end.clone().flatten().map(|value| terms.add(Node::Value(value)));
        let contexts = configuration.context_of(WHOLE).map(|context| [context.clone(), context]);
        View { terms, term, redex: None, state: globals(configuration), contexts, at: None }
    }

    /// Gives the configuration in which a step could not be made.
    pub fn into_view(self) -> View {
        let term = |entry: Option<&(_, _, Term)>| entry.map(|&(.., term)| term);
        let context = |position: Option<FrameId>| self.environments.get(&position?).cloned();
        View {
            contexts: context(self.whole)
                .zip(context(self.context.last().map(|last| last.0)))
                .map(Into::into),
            at: self.at,
            term: term(self.context.first()),
            redex: term(self.context.last()),
            terms: self.terms,
            state: self.before,
        }
    }

    /// This is called right after the axiom. A jump or a result gives up part of its context, which then belongs to the redex.
    pub fn contracted(&mut self, configuration: &Configuration, side: SideId) {
        let frames_left = configuration.nodes[side].side.frames.len();
        while self.context.pop_if(|((owner, index), ..)| *owner == side && *index > frames_left).is_some() {}
    }

    /// This is called once the step has ended its commands, and before the next redex is looked for.
    pub fn finish(
        mut self,
        configuration: &Configuration,
        contraction: &Contraction,
        printed: Option<String>,
    ) -> Transition {
        let code = configuration.state.code;
        self.capture(configuration, Some(contraction));
        let after = |(side, index): FrameId| self.positions.get(&side)?.get(index).copied();
        let name = |rule| rules(code.language).name(rule);

        let (position, _, redex) = self.context.pop().expect("a step has a redex");
        let phrase = match redex {
            Term::Made(index) if let Node::Partial { phrase, .. } = self.terms[index] => Some(phrase),
            _ => None,
        };
        let condition = phrase.and_then(|phrase| step::side_condition(code, phrase, contraction.axiom));
        let declares = phrase.is_some_and(|phrase| matches!(code[phrase], Phrase::Declare { .. }));
        let contexts =
            configuration.context_of(contraction.side).map(|next| self.contexts(position, declares, next));
        let condition = condition.map(|(condition, truth)| (Term::Phrase(condition), truth));
        let mut levels =
            vec![Level { rule: name(contraction.axiom), before: redex, after: after(position), condition }];
        for &(position, rule, before) in self.context.iter().rev() {
            let Some(mut rule) = rule else { continue };
            if levels[levels.len() - 1].after.is_none() {
                rule = step::on_ending(code.language, rule);
            }
            levels.push(Level { rule: name(rule), before, after: after(position), condition: None });
        }
        levels.reverse();
        let (after, at) = (globals(configuration), self.at.expect("a step has a redex"));
        Transition { terms: self.terms, levels, before: self.before, after, printed, contexts, at }
    }

    /// Only the axiom of a declaration changes its environment. The rules around it put the new name into their block.
    fn contexts(&self, redex: FrameId, declares: bool, next: Context) -> Contexts {
        let sides = |position: FrameId| {
            let before = self.environments[&position].clone();
            let after = if declares && position == redex { next.clone() } else { before.at(next.store) };
            [before, after]
        };
        let positions =
            self.context.iter().filter(|(_, rule, _)| rule.is_some()).map(|entry| entry.0).chain([redex]);
        let most = if self.detail == Detail::Derivation { usize::MAX } else { 1 };
        Contexts { levels: positions.take(most).map(sides).collect(), next }
    }

    fn capture(&mut self, configuration: &Configuration, contraction: Option<&Contraction>) {
        let sides: Vec<SideId> = configuration.sides().collect();
        let bindings = sides.iter().flat_map(|&side| &configuration.nodes[side].side.locals.bindings);
        self.owners.extend(
            bindings.filter(|it| it.ownership != Ownership::Borrowed).map(|it| (it.location, it.symbol)),
        );
        self.positions.clear();
        for &side in sides.iter().rev() {
            let hole = match contraction.filter(|it| it.side == side).map(|it| &it.focus) {
                Some(&Focus::Phrase(phrase)) => {
                    Some(self.terms.add(Node::Partial { phrase, parts: Vec::new() }))
                }
                Some(Focus::Value(value)) => Some(self.value(value, &configuration.state)),
                Some(Focus::Nothing | Focus::Redex) | None => None,
            };
            let positions = self.capture_side(configuration, side, hole, contraction.is_some());
            self.positions.insert(side, positions);
        }
    }

    /// Wraps each frame around what is inside it. The parts of the side have been captured.
    fn capture_side(
        &mut self,
        configuration: &Configuration,
        side: SideId,
        hole: Option<Term>,
        is_after: bool,
    ) -> Vec<Term> {
        let (state, node) = (&configuration.state, &configuration.nodes[side]);
        let (mut values, mut scopes) = (&node.side.values[..], node.side.locals.scopes.len());
        let mut positions = Vec::from_iter(hole);
        for frame in node.side.frames.iter().rev() {
            let operands;
            (values, operands) = values.split_at(values.len() - frame.reduced as usize);
            let mut parts: Vec<Term> = operands.iter().map(|value| self.value(value, state)).collect();
            match (positions.last(), &node.branches) {
                (Some(&inner), _) => parts.push(inner),
                (None, Some(branches)) => {
                    parts.extend(branches.iter().filter_map(|branch| self.branch(branch, state)))
                }
                (None, None) => {}
            }
            let phrase = &state.code[frame.phrase];
            scopes -= usize::from(has_scope(phrase));
            positions.push(match (phrase, &parts[..]) {
                (Phrase::Labels { .. } | Phrase::Par { .. }, &[only]) => only,
                (Phrase::Block(_) | Phrase::Running, &[body]) => {
                    let bindings = node.side.locals.bindings_of(scopes).iter();
                    let entries = bindings.map(|it| self.entry(it, state, is_after)).collect();
                    self.terms.add(Node::Scope { call: node.side.locals.scopes[scopes].call, entries, body })
                }
                _ => self.terms.add(Node::Partial { phrase: frame.phrase, parts }),
            });
        }
        positions.reverse();
        positions
    }

    fn branch(&mut self, branch: &Branch, state: &State) -> Option<Term> {
        match branch {
            Branch::Running(side) => self.positions[side].first().copied(),
            Branch::Ended(value) => value.as_ref().map(|value| self.value(value, state)),
        }
    }

    fn entry(&mut self, binding: &Binding, state: &State, is_after: bool) -> Entry {
        let name = binding.symbol;
        let argument = match binding.ownership {
            Ownership::CopiedTo(argument) => self.place(argument, state),
            Ownership::Owned | Ownership::Borrowed => None,
        };
        let places = self.place(binding.location, state).map(|place| (place, argument));
        let denoted = match &state.store[binding.location] {
            _ if binding.ownership == Ownership::Borrowed => {
                return Entry {
                    name,
                    denoted: Denoted::Alias(self.owner(binding.location)),
                    places,
                    is_changed: false,
                };
            }
            Cell::Variable(value)
                if let (Language::While, Ownership::CopiedTo(argument)) =
                    (state.code.language, binding.ownership) =>
            {
                Denoted::Result(value.clone(), self.owner(argument))
            }
            Cell::Variable(value) => Denoted::Variable(value.clone()),
            Cell::Constant(value) => Denoted::Constant(value.clone()),
            Cell::Argument(argument, _) => Denoted::Argument(*argument),
            Cell::Unset(_) | Cell::Unbound => Denoted::Unset,
            Cell::Routine(..) | Cell::Label(_) => Denoted::Routine,
        };
        let earlier = self.denoted_before.insert(binding.location, denoted.clone());
        // An entry that shows a place and no value changes only by being new.
        let is_changed =
            if places.is_some() { earlier.is_none() } else { earlier.as_ref() != Some(&denoted) };
        Entry { name, denoted, places, is_changed: is_after && is_changed }
    }

    fn value(&mut self, value: &Value, state: &State) -> Term {
        match *value {
            Value::Location(location) => {
                self.terms.add_location(self.owner(location), self.place(location, state))
            }
            _ => self.terms.add(Node::Value(value.clone())),
        }
    }

    fn place(&self, location: Location, state: &State) -> Option<Place> {
        state.place_of(location).filter(|_| self.has_stores)
    }

    fn owner(&self, location: Location) -> Symbol {
        self.owners.get(&location).copied().unwrap_or(Symbol(location.0))
    }
}

fn globals(configuration: &Configuration) -> Valuation {
    configuration.state.visible(&Environment::default())
}
