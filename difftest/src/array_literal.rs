//! The arrays of a start state, which are flat texts.

use mentre_outcome::{ArrayToken, Literal, array_tokens};

/// Only so many of an array's tokens are tried one by one, since each try copies the whole.
const MOST_TOKENS_TRIED: usize = 200;

pub(crate) fn array_of(elements: impl IntoIterator<Item = Literal>) -> Literal {
    let elements: Vec<_> = elements.into_iter().map(|element| element.to_string()).collect();
    Literal::Array(format!("[{}]", elements.join(", ")))
}

pub(crate) fn array_text<'t>(tokens: impl IntoIterator<Item = ArrayToken<'t>>) -> String {
    let mut text = String::new();
    for token in tokens {
        if token != ArrayToken::Close && !text.is_empty() && !text.ends_with('[') {
            text += ", ";
        }
        text += match token {
            ArrayToken::Open => "[",
            ArrayToken::Close => "]",
            ArrayToken::Integer(digits) => digits,
            ArrayToken::Truth(true) => "true",
            ArrayToken::Truth(false) => "false",
        };
    }
    text
}

/// Copies of an array with fewer elements at some depth, then with one that `simpler` has replaced.
pub(crate) fn simpler_arrays(text: &str, simpler: impl Fn(&Literal) -> Vec<Literal>) -> Vec<Literal> {
    let tokens: Vec<_> = array_tokens(text).collect();
    let spliced = |start: usize, end: usize, middle: Option<ArrayToken<'_>>| {
        let tokens = tokens[..start].iter().copied().chain(middle).chain(tokens[end..].iter().copied());
        Literal::Array(array_text(tokens))
    };
    let (mut shorter, mut plainer) = (Vec::new(), Vec::new());
    // For each array that is open, where it and each of its elements start.
    let mut open: Vec<Vec<usize>> = Vec::new();
    for (place, &token) in tokens.iter().enumerate() {
        if token == ArrayToken::Close {
            let mut starts = open.pop().unwrap_or_default();
            if starts.len() > 1 && (open.is_empty() || place < MOST_TOKENS_TRIED) {
                let middle = starts[starts.len() / 2];
                shorter.extend([spliced(middle, place, None), spliced(starts[0], middle, None)]);
            }
            starts.push(place);
            let elements = starts.windows(2).filter(|element| element[0] < MOST_TOKENS_TRIED);
            shorter.extend(elements.map(|element| spliced(element[0], element[1], None)));
            continue;
        }
        if let Some(starts) = open.last_mut() {
            starts.push(place);
        }
        let element = match token {
            ArrayToken::Integer(digits) => Literal::Integer(digits.into()),
            ArrayToken::Truth(truth) => Literal::Truth(truth),
            ArrayToken::Open | ArrayToken::Close => {
                open.push(Vec::new());
                continue;
            }
        };
        if place < MOST_TOKENS_TRIED {
            for other in simpler(&element).iter().map(Literal::to_string) {
                plainer.push(spliced(place, place + 1, array_tokens(&other).next()));
            }
        }
    }
    shorter.dedup();
    shorter.extend(plainer);
    shorter
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_array_loses_elements_at_any_depth_or_gets_simpler_ones() {
        let zero = |element: &Literal| {
            Vec::from_iter((element.to_string() == "7").then(|| Literal::Integer("0".into())))
        };
        let mut found: Vec<_> = simpler_arrays("[[7], true]", zero).iter().map(Literal::to_string).collect();
        found.sort();
        found.dedup();
        assert_eq!(found, ["[[0], true]", "[[7]]", "[[], true]", "[true]"]);
        assert_eq!(simpler_arrays("[]", zero), []);
    }
}
