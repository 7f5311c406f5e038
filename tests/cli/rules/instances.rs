//! Each judgement about a generated program is an instance of the rule that it names.
//!
//! The environments and stores come from a ledger that only watches the reference. These tests hold them to the books.

use mentre_difftest::GeneratorOptions;
use mentre_outcome::{Language, Recorder, Scope};
use mentre_semantics_ref::phrase::{Code, Definition, Phrase};
use mentre_semantics_ref::schema::chapters;
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{
    Bindings, Computation, Context, Denotable, Detail, Judgement, JudgementForm, Place,
};
use mentre_syntax::tree::Symbol;

use super::generated::assert_of_programs;

fn with_declarations() -> GeneratorOptions {
    GeneratorOptions {
        languages: vec![Language::While, Language::Lw, Language::Small],
        ..GeneratorOptions::default()
    }
}

fn look_up(bindings: &Bindings, name: Symbol) -> Option<&Denotable> {
    bindings.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
}

/// Whether two environments map every name alike, apart from some.
fn agree_except(left: &Bindings, right: &Bindings, names: &[Symbol]) -> bool {
    let [left, right] =
        [left, right].map(|it| Vec::from_iter(it.iter().filter(|entry| !names.contains(&entry.0))));
    left == right
}

fn have_same_environments(left: &Context, right: &Context) -> bool {
    (&left.variables, &left.procedures) == (&right.variables, &right.procedures)
}

/// Says what is wrong with a judgement that has ended.
fn fault(code: &Code, judgements: &[Judgement], judgement: &Judgement) -> Option<&'static str> {
    let [Some(from), Some(to)] = &judgement.contexts else { return None };
    if from.state() != judgement.before || Some(to.state()) != judgement.after.as_ref().map(|it| it.1.clone())
    {
        return Some("a state is not the store after the environment");
    }
    let premises: Vec<[&Context; 2]> = judgement
        .premises
        .iter()
        .map(|&it| judgements[it].contexts.each_ref().map(|it| it.as_ref().unwrap()))
        .collect();
    let (Term::Phrase(id) | Term::Declarations(id)) = judgement.subject else { unreachable!() };
    let last_subject = judgement.premises.last().map(|&last| judgements[last].subject);
    // The store is handed from premise to premise, and only the rule's own effect comes between.
    let (mut store, mut written) = (from.store, Vec::new());
    for [before, after] in &premises {
        written.extend(before.written_since(store));
        store = after.store;
    }
    written.extend(to.written_since(store));
    let writes_only = |name| {
        written.iter().all(|&place| look_up(&from.variables, name) == Some(&Denotable::Location(place)))
    };
    let keeps_environments =
        |premises: &[[&Context; 2]]| premises.iter().all(|[it, _]| have_same_environments(it, from));
    let holds = match &code[id] {
        _ if matches!(judgement.subject, Term::Declarations(_)) && code.declares_routine(id).is_none() => {
            premises.is_empty() && written.is_empty() && have_same_environments(from, to)
        }
        Phrase::Declare { name, definition, rest, .. }
            if [Some(Term::Phrase(*rest)), Some(Term::Declarations(*rest))].contains(&last_subject) =>
        {
            let ([next, _], operands) = premises.split_last()?;
            let is_procedure =
                code.language == Language::While && matches!(definition, Definition::Routine(_));
            let new = look_up(if is_procedure { &next.procedures } else { &next.variables }, name.symbol);
            let is_bound = match (definition, new) {
                (Definition::Variable { .. }, Some(&Denotable::Location(place))) => {
                    written == [place] && place == Place(next.allocated())
                }
                (Definition::Routine(routine), Some(&Denotable::Closure(number))) => {
                    let closure = next.closure(number);
                    closure.body == routine.body
                        && closure.variables
                            == (code.settings.scope == Scope::Static).then(|| from.variables.clone())
                        && closure.procedures.is_none_or(|kept| kept == from.procedures)
                }
                (definition, new) => {
                    matches!((definition, new), (Definition::Constant(_), Some(Denotable::Constant(_))))
                }
            };
            is_bound
                && keeps_environments(operands)
                && agree_except(&from.variables, &next.variables, &[name.symbol])
                && agree_except(&from.procedures, &next.procedures, &[name.symbol])
        }
        Phrase::Call { callee, arguments, .. }
            if last_subject.is_some_and(|last| arguments.iter().all(|&it| Term::Phrase(it) != last)) =>
        {
            let ([body, _], operands) = premises.split_last()?;
            let routines = if code.language == Language::While { &from.procedures } else { &from.variables };
            let Some(&Denotable::Closure(number)) = look_up(routines, callee.symbol) else {
                return Some("no routine");
            };
            let closure = from.closure(number);
            let mut bound: Vec<Symbol> = closure.routine?.parameters.iter().map(|it| it.symbol).collect();
            bound.extend((code.language != Language::While).then_some(callee.symbol));
            let procedures = closure.recursive_procedures.unwrap_or_else(|| from.procedures.clone());
            last_subject == Some(Term::Phrase(closure.body))
                && keeps_environments(operands)
                && agree_except(
                    &body.variables,
                    closure.variables.as_ref().unwrap_or(&from.variables),
                    &bound,
                )
                && body.procedures == procedures
        }
        Phrase::Block(_) => {
            let is_handed_on = |pair: &[[&Context; 2]]| have_same_environments(pair[0][1], pair[1][0]);
            written.is_empty() && keeps_environments(&premises[..1]) && premises.windows(2).all(is_handed_on)
        }
        Phrase::Variable(name) | Phrase::Target(name) if let [[argument, _]] = premises[..] => {
            let Some(&Denotable::Closure(number)) = look_up(&from.variables, name.symbol) else {
                return Some("no argument");
            };
            argument.variables == from.closure(number).variables.unwrap_or_else(|| from.variables.clone())
        }
        Phrase::Labels { labels, .. } => {
            let labels: Vec<Symbol> = labels.iter().map(|label| label.0).collect();
            premises.iter().all(|[inside, _]| agree_except(&inside.variables, &from.variables, &labels))
        }
        Phrase::Assign { target: name, .. }
        | Phrase::Read { target: name, .. }
        | Phrase::AssignElement { array: name, .. }
        | Phrase::ReadElement { array: name, .. } => {
            keeps_environments(&premises) && writes_only(name.symbol)
        }
        Phrase::Update { .. } => keeps_environments(&premises) && written.len() <= 1,
        _ => keeps_environments(&premises) && written.is_empty(),
    };
    (!holds).then_some("its environments or stores do not fit its rule")
}

#[test]
fn environments_and_stores_go_through_a_tree_as_its_rules_say() {
    assert_of_programs(&with_declarations(), 250, 12, |sample| {
        let code = sample.subject.code;
        let Some(tree) = mentre_semantics_ref::derive(code, &mut Recorder::new(sample.input, 0), 2000) else {
            return Ok(0);
        };
        let form = code.judgement_form();
        let setting = (form != JudgementForm::States).then_some((form, code.settings.scope));
        let schemas =
            chapters(code.language, Some(mentre_outcome::Semantics::Natural), setting).swap_remove(0).schemas;
        for judgement in &tree.judgements {
            let has_schema =
                judgement.after.is_none() || schemas.iter().any(|it| Some(it.name) == judgement.rule);
            if let Some(fault) =
                fault(code, &tree.judgements, judgement).or((!has_schema).then_some("no schema"))
            {
                return Err(format!("{:?} of {:?}: {fault}", judgement.rule, judgement.subject));
            }
        }
        Ok(tree.judgements.iter().filter(|it| it.contexts[1].is_some()).count())
    });
}

#[test]
fn the_small_steps_end_in_the_store_of_the_tree() {
    assert_of_programs(&with_declarations(), 150, 8, |sample| {
        let code = sample.subject.code;
        let tree = mentre_semantics_ref::derive(code, &mut Recorder::new(sample.input, 0), 2000);
        let end =
            tree.filter(|_| !code.makes_choices).and_then(|tree| tree.judgements[0].contexts[1].clone());
        let Some(end) = end else { return Ok(0) };
        let mut input = Recorder::new(sample.input, 0);
        let mut computation = Computation::in_detail(code, &mut input, Detail::Derivation);
        while computation.outcome().is_none() {
            let step = computation.step().map_err(|stop| format!("{:?}", stop.outcome))?;
            let levels = step.contexts.unwrap().levels;
            // Only a block or a call gives its premise other environments. The labels of `small` come without a rule.
            for (pair, level) in
                levels.windows(2).zip(&step.levels).filter(|_| code.language != Language::Small)
            {
                let is_scope = level.rule.starts_with("BLOCK") || level.rule.starts_with("BODY");
                if !is_scope && !have_same_environments(&pair[0][0], &pair[1][0]) {
                    return Err(format!(
                        "step {}: {} changes the environment",
                        computation.steps(),
                        level.rule
                    ));
                }
            }
            if levels.len() != step.levels.len() || levels[0][1].state() != step.after {
                return Err(format!("step {} does not end in its state", computation.steps()));
            }
        }
        let contents = |context: &Context| {
            Vec::from_iter((1..=context.allocated()).map(|it| context.content(Place(it))))
        };
        let [last, _] = computation.view().contexts.unwrap();
        if contents(&last) == contents(&end) {
            Ok(computation.steps() as usize)
        } else {
            Err("the stores differ".into())
        }
    });
}
