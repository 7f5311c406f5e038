//! Shrinking, with a property of the text or the options in place of a disagreement.

use std::ops::ControlFlow;

use mentre_difftest::{Case, shrink};
use mentre_outcome::{Dialect, Division, Integers, Language, Literal, Settings};

fn case(text: &str, dialect: Dialect, start: &[(&str, &str)]) -> Case {
    let start = start.iter().map(|&(name, value)| (name.into(), Literal::parse(value).unwrap())).collect();
    let settings = Settings { dialect, start, ..Settings::default_for(Language::While) };
    Case { text: text.into(), settings, ..Case::least(Language::While) }
}

fn smallest(case: &Case, fails: impl Fn(&str) -> bool) -> String {
    let mut still_fails = |_: &_, case: &Case| ControlFlow::Continue(fails(&case.to_file()));
    shrink(case.to_mutable().unwrap(), &mut still_fails).to_case().to_file()
}

#[test]
fn arrays_calls_and_marks_go_unless_they_matter() {
    let text = "begin fun f(val a, res r) is (r := len(a); return [a[0] ^ 2, gcd(r, 6)]);
                for (i := 0; i < 9; i := i + 1) (if i = 3 then continue; g[i][abs(i)] := f(array(2, i), x)) end";
    let whole = case(text, Dialect::USUAL, &[]);
    assert_eq!(smallest(&whole, |text| text.contains("] :=")), "i[0] := 0\n");
    let kept = smallest(&whole, |text| text.contains("gcd"));
    assert!(kept.contains("gcd(0, 0)") && kept.len() < 20, "{kept}");
    let marked = smallest(&whole, |text| text.contains("res"));
    assert!(marked.contains("f(res r) is skip") && !marked.contains('['), "{marked}");
}

#[test]
fn switches_and_start_arrays_go_unless_they_matter() {
    let dialect =
        Dialect { division: Division::Floor, integers: Integers::Wrap32, greedy: true, ..Dialect::USUAL };
    let whole = case("x := a[1][0] / 2", dialect, &[("a", "[5, [77, 3], true]"), ("p", "true")]);
    assert_eq!(
        smallest(&whole, |file| file.contains("floor") && file.contains("77")),
        "// mentre: --division floor --set 'a=[[77]]'\nskip\n"
    );
}

#[test]
fn a_variable_that_an_outermost_declaration_shares_stays_shared() {
    let dialect = Dialect { local_variables: true, ..Dialect::USUAL };
    let rewritten = |text| case(text, dialect, &[]).to_mutable().unwrap().to_case();
    let plain = rewritten("proc p is x := y; call p");
    assert!(plain.settings.dialect.local_variables && !plain.text.contains("var"), "{plain:?}");
    let declared = rewritten("int x; proc p is x := y; call p");
    assert!(!declared.settings.dialect.local_variables, "{declared:?}");
    assert!(declared.text.contains("var y") && !declared.text.contains("var x"), "{declared:?}");
}
