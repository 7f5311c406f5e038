//! What the programs that are built around one loop share: their opening, and routines on integers.

use super::Generator;
use super::names::Enclosure;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Formal, Heading, Node};
use crate::vocabulary::Feature;

impl Generator<'_> {
    /// Declares the globals, and keeps all that is not part of the loop short.
    pub(super) fn open_plain_program(&mut self) -> Vec<Node> {
        (self.choices, self.call_chain, self.routine_nest, self.large_phrase) = (0, 0, 0, None);
        (self.room, self.work, self.most_rounds) = (0, 24, 3);
        self.statement_weights = self.draw_statement_weights();
        self.declare_globals();
        let mut statements = Vec::new();
        self.open_memory(&mut statements);
        statements
    }

    pub(super) fn can_pass_to_procedures(&self) -> bool {
        self.has(Feature::Procedure) && self.has(Feature::Parameter) && self.can_declare_routines()
    }

    /// Gives the enclosure that [`Self::leave_plain_routine`] restores.
    pub(super) fn enter_plain_routine(&mut self) -> Enclosure {
        std::mem::replace(&mut self.enclosure, Enclosure { is_routine: true, ..Enclosure::default() })
    }

    /// Gives the routine's body. Its temporaries are globals.
    pub(super) fn leave_plain_routine(&mut self, outer: Enclosure, statements: Vec<Node>) -> Node {
        for name in std::mem::replace(&mut self.enclosure, outer).temporaries {
            self.extra_global(&name);
        }
        self.block_of(Vec::new(), statements)
    }
}

/// Its parameters and its result are integers.
pub(super) fn routine(name: &str, parameters: &[String], is_function: bool, body: Node) -> Node {
    let formal = |name: &String| Formal { name: name.clone(), ty: Sort::Int.written(), mark: None };
    let parameters = parameters.iter().map(formal).collect();
    let result = is_function.then(|| Sort::Int.written());
    Form::Routine(Heading { name: name.into(), parameters, result }).with([body])
}
