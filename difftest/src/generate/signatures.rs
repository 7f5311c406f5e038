//! What the declarations of a routine and its calls agree on.

use mentre_outcome::Pass;
use mentre_syntax::tree::Mark;

use super::Generator;
use super::recursion::Recursion;
use super::sorts::Sort;
use crate::vocabulary::Feature;

/// A name keeps its signature throughout a program, so a call fits whichever declaration it finds.
#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<Sort>,
    pub recursion: Option<Recursion>,
    /// The mark of the level, if that is passed. All other parameters then have one too.
    pub level_mark: Option<Mark>,
    /// Whether any expression will do for each argument, and is evaluated once.
    pub passes_values: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: String,
    pub ty: Sort,
    pub is_assigned: bool,
    pub mark: Option<Mark>,
}

impl Generator<'_> {
    pub(super) fn signature(&self, name: &str) -> Option<Signature> {
        self.signatures.iter().find(|(known, _)| *known == name).map(|(_, signature)| signature.clone())
    }

    pub(super) fn new_signature(
        &mut self,
        name: &'static str,
        is_function: bool,
        may_recur: bool,
    ) -> Signature {
        let count = self.weighted(&[(16, 0), (32, 1), (24, 2), (8, 3), (2, 5), (2, 7), (2, 9), (1, 14)]);
        let mut parameters: Vec<Parameter> = Vec::new();
        for index in 0..if self.has(Feature::Parameter) { count } else { 0 } {
            let taken: Vec<String> = parameters.iter().map(|it| it.name.clone()).collect();
            // A by-text argument that mentions its own parameter never ends.
            let is_unique = self.chance(if self.pass == Pass::Text { 95 } else { 20 });
            let common = self.new_variable(&taken).filter(|_| !is_unique);
            let (name, ty) = common.unwrap_or_else(|| (format!("{name}{}", index + 1), Sort::Int));
            parameters.push(Parameter { name, ty, is_assigned: self.chance(50), mark: None });
        }
        let mut result = is_function
            .then(|| if self.has_truth_variables() && self.chance(15) { Sort::Bool } else { Sort::Int });
        if self.has_arrays() && self.has(Feature::Parameter) && self.chance(55) {
            let shape = self.any_shape();
            let (name, ty) = (self.pick(shape.names()).to_owned(), Sort::Array(shape));
            parameters.retain(|it| it.name != name);
            let place = self.index(parameters.len() + 1);
            parameters.insert(place, Parameter { name, ty, is_assigned: self.chance(70), mark: None });
            result = result.map(|usual| if self.chance(55) { ty } else { usual });
        }
        let level_mark = self.draw_marks(&mut parameters);
        let recursion = if may_recur { self.draw_recursion(is_function, level_mark) } else { None };
        let passes_values = (level_mark.is_some() || self.passes_values())
            && parameters.iter().all(|it| matches!(it.mark, None | Some(Mark::Value)));
        let signature = Signature { parameters, result, recursion, level_mark, passes_values };
        self.signatures.push((name, signature.clone()));
        signature
    }

    /// Marks the parameters from some place on, and gives the mark that a level before them all would have.
    fn draw_marks(&mut self, parameters: &mut [Parameter]) -> Option<Mark> {
        let marks = [(4, Mark::Value), (3, Mark::Result), (3, Mark::Reference)];
        let marks: Vec<_> = marks.into_iter().filter(|&(_, mark)| self.has(mark)).collect();
        if marks.is_empty() || self.chance(15) {
            return None;
        }
        let unmarked = if self.chance(70) { 0 } else { self.index(parameters.len() + 1) };
        let mut mark = self.weighted(&marks);
        for parameter in &mut parameters[unmarked..] {
            if self.chance(50) {
                mark = self.weighted(&marks);
            }
            parameter.mark = Some(mark);
            parameter.is_assigned |= mark == Mark::Result;
        }
        (unmarked == 0 && self.has(Mark::Value)).then_some(Mark::Value)
    }

    /// Another declaration of a name may pass a variable in another way, so only the run tells a call how to.
    pub(super) fn with_other_marks(&mut self, mut signature: Signature) -> Signature {
        for parameter in signature.parameters.iter_mut().filter(|_| signature.recursion.is_none()) {
            if matches!(parameter.mark, Some(Mark::Result | Mark::Reference)) {
                let mark = self.pick(&[Mark::Value, Mark::Result, Mark::Reference]);
                parameter.mark = if self.has(mark) { Some(mark) } else { parameter.mark };
            }
        }
        signature
    }

    /// The mark that a parameter needs in order to take any expression.
    pub(super) fn value_mark(&self) -> Option<Mark> {
        (!self.passes_values()).then_some(Mark::Value)
    }
}
