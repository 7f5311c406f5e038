//! What the declarations of a routine and its calls agree on.

use mentre_outcome::Pass;
use mentre_syntax::tree::Type;

use super::Generator;
use super::recursion::Recursion;
use crate::vocabulary::Feature;

/// A name keeps its signature throughout a program, so a call fits whichever declaration it finds.
#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub recursion: Option<Recursion>,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: String,
    pub ty: Type,
    pub is_assigned: bool,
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
            let (name, ty) = common.unwrap_or_else(|| (format!("{name}{}", index + 1), Type::Int));
            parameters.push(Parameter { name, ty, is_assigned: self.chance(50) });
        }
        let result = is_function
            .then(|| if self.has_truth_variables() && self.chance(15) { Type::Bool } else { Type::Int });
        let recursion = if may_recur { self.draw_recursion(is_function) } else { None };
        let signature = Signature { parameters, result, recursion };
        self.signatures.push((name, signature.clone()));
        signature
    }
}
