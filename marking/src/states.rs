//! From a written state to the values of its variables.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use mentre_outcome::{Conditions, Language, Literal};
use mentre_semantics_ref::{Array, with_room};
use mentre_syntax::Diagnostic;

use crate::answer::{Answer, Binding, Definition, WrittenState, WrittenValue, key_of_name};
use crate::budget::Budget;
use crate::{Task, error_at};

/// Each variable has the text of its value, of which there is one form.
pub(crate) type State = BTreeMap<String, String>;

/// Gives the arrays that the rules could have put in a variable.
pub(crate) type Arrays<'f> = &'f dyn Fn(&str) -> Vec<Array>;

pub(crate) struct States<'a> {
    task: Task<'a>,
    budget: &'a Budget,
    definitions: HashMap<String, Vec<&'a Definition>>,
    /// A name whose definition is being evaluated has nothing yet.
    named: HashMap<String, Option<Rc<State>>>,
}

impl<'a> States<'a> {
    pub fn of(answer: &'a Answer, task: Task<'a>, budget: &'a Budget) -> Self {
        let mut definitions: HashMap<_, Vec<_>> = HashMap::new();
        for definition in &answer.definitions {
            definitions.entry(key_of_name(&definition.name)).or_default().push(definition);
        }
        Self { task, budget, definitions, named: HashMap::new() }
    }

    /// Has no effect on a name that the answer defines.
    pub fn assume(&mut self, name: &str, state: State) {
        let key = key_of_name(name);
        if !self.definitions.get(&key).is_some_and(|all| all.iter().any(|it| it.state.is_ok())) {
            self.named.insert(key, Some(Rc::new(state)));
        }
    }

    pub fn evaluate(&mut self, written: &WrittenState, arrays: Arrays) -> Result<State, Diagnostic> {
        let mut state = match &written.base {
            Some(name) => (*with_room(|| self.named(name, written.at, arrays))?).clone(),
            None => State::new(),
        };
        for binding in &written.bindings {
            let mut value = self.value(binding, arrays)?;
            if !binding.indices.is_empty() {
                let array = state.get(&binding.variable).map_or("[]", String::as_str);
                self.budget
                    .compared(binding.indices.iter().fold(array.len(), |sum, &it| sum.saturating_add(it)))?;
                value = with_element(array, &binding.indices, &value).ok_or_else(|| {
                    error_at(binding.at, format!("`{}` has no such element in this state", binding.variable))
                })?;
            }
            state.insert(binding.variable.clone(), value);
        }
        self.budget.compared(bytes_of(&state))?;
        Ok(state)
    }

    fn named(&mut self, name: &str, at: usize, arrays: Arrays) -> Result<Rc<State>, Diagnostic> {
        let key = key_of_name(name);
        if let Some(known) = self.named.get(&key) {
            return known.clone().ok_or_else(|| error_at(at, format!("`{name}` is defined by itself")));
        }
        let definitions = self.definitions.get(&key).cloned().ok_or_else(|| {
            error_at(at, format!("the state `{name}` is not defined"))
                .with_help(format!("add a line such as `where {name} = [x ↦ 3]`"))
        })?;
        self.named.insert(key.clone(), None);
        let mut states = definitions.iter().filter_map(|it| Some((it.at, it.state.as_ref().ok()?)));
        let Some((_, first)) = states.next() else {
            return Err(definitions[0].state.clone().expect_err("none of them is a state"));
        };
        let state = self.evaluate(first, arrays)?;
        let is_total = is_total(self.task);
        let told = |state: &State| {
            state
                .iter()
                .filter(|(_, value)| !is_total || *value != "0")
                .map(|(a, b)| (a.clone(), b.clone()))
                .collect::<State>()
        };
        for (at, other) in states {
            if told(&self.evaluate(other, arrays)?) != told(&state) {
                return Err(error_at(at, format!("`{name}` is defined twice, and differently")));
            }
        }
        let state = Rc::new(state);
        self.named.insert(key, Some(Rc::clone(&state)));
        Ok(state)
    }

    fn value(
        &self,
        Binding { at, variable, value, .. }: &Binding,
        arrays: Arrays,
    ) -> Result<String, Diagnostic> {
        let language = self.task.language;
        match value {
            WrittenValue::Whole(Literal::Integer(digits)) => Ok(digits.clone()),
            _ if language != Language::While => {
                Err(error_at(*at, format!("the states of `{language}` hold only numbers")))
            }
            WrittenValue::Whole(literal) => Ok(match self.task.settings.dialect.conditions {
                Conditions::Truth => literal.to_string(),
                Conditions::Integers => literal.clone().with_truths_as_integers().to_string(),
            }),
            WrittenValue::Shortened(text) => {
                const MOST_SHOWN: usize = 16;
                let letters = |text: &str| text.split_whitespace().collect::<String>();
                let fits = |array: &Array| {
                    (0..=MOST_SHOWN).any(|shown| letters(&array.shortened(shown)) == letters(text))
                };
                let mut fitting: Vec<Array> = arrays(variable).into_iter().filter(fits).collect();
                fitting.dedup();
                let [array] = &fitting[..] else {
                    return Err(error_at(
                        *at,
                        format!("the elements that `{variable}` leaves out cannot be told"),
                    )
                    .with_help("write the array in full, or give the start with --program"));
                };
                self.budget.compared(array.text_bytes().try_into().unwrap_or(usize::MAX))?;
                Ok(array.to_string())
            }
        }
    }
}

/// Whether a variable that a state leaves out is 0.
pub(crate) fn is_total(task: Task) -> bool {
    task.language == Language::While && task.settings.dialect.unset == mentre_outcome::Unset::Zero
}

pub(crate) fn bytes_of(state: &State) -> usize {
    const FOR_AN_ENTRY: usize = 16;
    state.iter().map(|(name, value)| name.len() + value.len() + FOR_AN_ENTRY).sum()
}

/// Replaces an element in an array's text. Past the end the array grows by zeros, as an open one does.
fn with_element(array: &str, indices: &[usize], value: &str) -> Option<String> {
    let mut place = 0..array.len();
    for (level, &index) in indices.iter().enumerate() {
        let inside = array[place.clone()].strip_prefix('[')?.strip_suffix(']')?;
        let mut depth = 0;
        let elements = inside.split(|it| {
            depth += i64::from(it == '[') - i64::from(it == ']');
            it == ',' && depth == 0
        });
        let lengths: Vec<usize> = elements.filter(|it| !it.is_empty()).map(str::len).collect();
        if index >= lengths.len() {
            let (head, tail) = array.split_at(place.end - 1);
            let (comma, zeros) =
                (if lengths.is_empty() { "" } else { ", " }, "0, ".repeat(index - lengths.len()));
            return (level + 1 == indices.len()).then(|| format!("{head}{comma}{zeros}{value}{tail}"));
        }
        // Each element but the first has a space before it, and a comma before that.
        let start = place.start + 1 + lengths[..index].iter().sum::<usize>() + index;
        place = start + usize::from(index > 0)..start + lengths[index];
    }
    Some(format!("{}{value}{}", &array[..place.start], &array[place.end..]))
}

#[test]
fn an_element_is_replaced_at_any_depth() {
    let with = |indices: &[usize]| with_element("[1, [2, 3], []]", indices, "9");
    assert_eq!(with(&[0]).unwrap(), "[9, [2, 3], []]");
    assert_eq!(with(&[1, 1]).unwrap(), "[1, [2, 9], []]");
    assert_eq!(with(&[2, 0]).unwrap(), "[1, [2, 3], [9]]");
    assert_eq!(with(&[4]).unwrap(), "[1, [2, 3], [], 0, 9]");
    assert_eq!([with(&[0, 0]), with(&[5, 0])], [None, None]);
}
