//! Which operators, statements and names an implementation has, and how it spells them.

use super::{Candidates, Fit, Prober};
use crate::external::{Habit, NameKind};
use crate::vocabulary::Feature;

/// Each operator with its spellings, and its result on 14 and 4.
const ARITHMETIC: [(Feature, &[&str], i32); 4] = [
    (Feature::Subtract, &["-", "−"], 10),
    (Feature::Multiply, &["*", "×"], 56),
    (Feature::Divide, &["/", "div", "//", "÷"], 3),
    (Feature::Remainder, &["%", "mod", "rem"], 2),
];

/// Each operator with its spellings, and a condition that tells `y` = 0 from `y` = 3. None is at a
/// boundary, where the bugs are.
const LOGIC: [(Feature, &[&str], &str); 9] = [
    (Feature::Less, &["<"], "y < 2"),
    (Feature::LessOrEqual, &["<=", "≤", "=<"], "y <= 1"),
    (Feature::Greater, &[">"], "2 > y"),
    (Feature::GreaterOrEqual, &[">=", "≥"], "1 >= y"),
    (Feature::Equal, &["=", "=="], "y = 0"),
    (Feature::NotEqual, &["!=", "<>", "/=", "≠", "~="], "y != 3"),
    (Feature::And, &["and", "&&", "&", "∧", "/\\"], "TEST and TEST"),
    (Feature::Or, &["or", "||", "|", "∨", "\\/"], "TEST or TEST"),
    (Feature::Not, &["not", "!", "¬", "~"], "not (TEST)"),
];

impl Prober<'_> {
    pub(super) fn find_operators(&mut self) {
        for (feature, spellings, expected) in ARITHMETIC {
            let program = format!("y := 14; x := y {} 4", feature.word());
            let mut found = None;
            for guess in self.candidates().spelling(feature.word(), spellings).in_order() {
                match self.result_under(&guess, &program, "") {
                    // A sign that starts a comment leaves the left operand.
                    None | Some(14.0) => {}
                    // Beside a `/` that gives fractions there may be a `div`.
                    Some(3.5) => found = found.or(Some(guess)),
                    Some(result) => {
                        found =
                            if result == f64::from(expected) { Some(guess) } else { found.or(Some(guess)) };
                        break;
                    }
                }
            }
            if !self.adopt(found) {
                self.lack(&[feature]);
            }
        }
        let sums = ["x := 1 + 2 + 3", "x := 2 + 1 * 4", "x := 2 * 2 + 2"].map(String::from);
        self.find_precedence(
            &sums[..if self.has(Feature::Multiply) { 3 } else { 1 }],
            6,
            Habit::FullParentheses,
        );
        let negations = "y := -5; x := -y; x := x + -(y + 1); x := -1 + x";
        if !self.has(Feature::Subtract) || !self.adopt_accepted(self.candidates(), negations, 8, 0) {
            self.lack(&[Feature::Negation]);
        }
        self.find_conditions();
    }

    /// Sets `habit` if a probe is refused, or if the operators of the last two bind alike. If both of those are
    /// wrong then the precedence is upside down, which is a bug.
    fn find_precedence(&mut self, probes: &[String], expected: i32, habit: Habit) {
        let known = self.known.clone();
        let fits: Vec<_> = probes.iter().map(|program| self.fit(&known, program, expected)).collect();
        if fits.contains(&Fit::Refused)
            || matches!(fits[..], [.., Fit::Right, Fit::Wrong] | [.., Fit::Wrong, Fit::Right])
        {
            let candidates = self
                .candidates()
                .vary(&[(0, habit), (1, Habit::FullParentheses)], |guess, habit| {
                    guess.profile.notation.set(habit, true)
                })
                .toggling(Habit::BareComparisons, 2);
            // Conditions have to bear the parentheses too.
            let program = format!("y := 0; while TEST do y := y + 1; {}", probes.join("; "));
            let program = if self.has(Feature::While) { program } else { probes.join("; ") };
            self.adopt_right(candidates, &program, expected);
        }
    }

    /// A program whose result is 1 if the condition holds for `y` = 0 and not for `y` = 3.
    fn deciding(&self, condition: &str) -> String {
        let otherwise = if self.has(Feature::If) { " else x := x + 0" } else { "" };
        let branch = |weight| format!("if {condition} then x := x + {weight}{otherwise}");
        format!("x := 0; y := 0; {}; y := 3; {}", branch(1), branch(2))
    }

    fn find_conditions(&mut self) {
        if !self.has(Feature::If) && !self.has(Feature::ShortIf) {
            let in_loop: Vec<_> = self.known.test.split([' ', '(']).collect();
            let others =
                LOGIC.map(|(feature, ..)| feature).into_iter().filter(|it| !in_loop.contains(&it.word()));
            return self.lack(&Vec::from_iter(others.chain([Feature::Truth])));
        }
        // A lexer that skips what it does not know reads `!=` as `=`, and that is no bug in an operator.
        let skips_signs = self
            .candidates()
            .spelling("+", &["+ @"])
            .in_order()
            .any(|it| self.fit(&it, "x := 1", 1) == Fit::Right);
        for (feature, spellings, condition) in LOGIC {
            let mut candidates = self.candidates().spelling(feature.word(), spellings);
            let (program, expected) = (self.deciding(condition), if feature == Feature::Not { 2 } else { 1 });
            if feature == Feature::Not {
                candidates = candidates.toggling(Habit::BareComparisons, 4);
            }
            let is_found = if skips_signs {
                self.adopt_right(candidates, &program, expected)
            } else {
                // Beside an `=` that assigns there may be a `==`.
                self.adopt_accepted(candidates, &program, expected, usize::from(feature == Feature::Equal))
            };
            if !is_found {
                self.lack(&[feature]);
            }
        }
        self.find_truth_values();
        self.find_nested_conditions();
    }

    /// An unknown word may be taken for a variable, so only a right result counts.
    fn find_truth_values(&mut self) {
        let words =
            [(0, ("true", "false")), (1, ("True", "False")), (2, ("tt", "ff")), (3, ("TRUE", "FALSE"))];
        let candidates = self.candidates().vary(&words, |guess, (truth, falsity)| {
            guess.profile.notation.respell("true", truth);
            guess.profile.notation.respell("false", falsity);
        });
        let program = format!("{}; z := x; {}; x := x + z", self.deciding("false"), self.deciding("true"));
        if !self.adopt_right(candidates, &program, 3) {
            self.lack(&[Feature::Truth]);
        }
    }

    fn find_nested_conditions(&mut self) {
        let connectives: Vec<_> =
            [Feature::And, Feature::Or].into_iter().filter(|&it| self.has(it)).collect();
        let Some(word) = connectives.first().map(|it| it.word()) else { return };
        // The generator nests conditions, which takes parentheses.
        let nested = self.deciding(&format!("TEST {word} (TEST {word} TEST)"));
        if !self.adopt_accepted(self.candidates(), &nested, 1, 0) {
            return self.lack(&connectives);
        }
        let mut probes = vec![self.deciding(&format!("TEST {word} TEST {word} TEST"))];
        if connectives.len() == 2 {
            // `z` is 3 throughout, so its test fails.
            let never = self.known.test.replace('y', "z");
            for condition in [format!("TEST or TEST and {never}"), format!("{never} and TEST or TEST")] {
                probes.push(format!("z := 3; {}", self.deciding(&condition)));
            }
        }
        self.find_precedence(&probes, 1, Habit::LogicParentheses);
        let negated = self.deciding(&format!("not (TEST) {word} not (TEST {word} TEST)"));
        if self.has(Feature::Not) && !self.adopt_accepted(self.candidates(), &negated, 2, 0) {
            self.lack(&[Feature::Not]);
        }
    }

    pub(super) fn find_statements(&mut self) {
        let skips = self.candidates().spelling("skip", &["skip", "pass", "nop", "Skip"]);
        if !self.adopt_accepted(skips, "x := 1; skip", 1, 0) {
            self.lack(&[Feature::Skip]);
        }
        self.find_read();
        self.find_blocks();
    }

    fn find_read(&mut self) {
        let mut candidates =
            self.candidates().spelling("read", &["read", "input", "get"]).toggling(Habit::InputLines, 1);
        if !self.has(Feature::Print) {
            candidates = candidates.toggling(Habit::IoParentheses, 1);
        }
        let program = "x := 0; y := 0; read x; read y; x := x + y";
        let found =
            candidates.in_order().find(|guess| self.result_under(guess, program, "30 12") == Some(42.0));
        if !self.adopt(found) {
            self.lack(&[Feature::Read]);
        }
    }

    fn find_blocks(&mut self) {
        let with_prologue = |block: &str| format!("x := 0; y := 0; begin {block} end");
        type Spellings = fn(Candidates) -> Candidates;
        let blocks: [(Feature, Spellings, &str); 3] = [
            (
                Feature::Block,
                |it| it.spelling("var", &["var", "int", "local"]),
                "var z := 2; var a := z; x := a; x := x + z",
            ),
            (
                Feature::Procedure,
                |it| it.spelling("proc", &["proc", "procedure"]).spelling("call", &["call", ""]),
                "proc p is x := x + 1; proc q is (x := x + 1; x := x + 2); call p; call q",
            ),
            (Feature::Parameter, |it| it, "proc p(a, b) is x := a + b; y := 1; z := 3; call p(y, z)"),
        ];
        for (index, (_, spellings, block)) in blocks.iter().enumerate() {
            // Only a right result counts, since a line that is not understood may be skipped.
            if !self.adopt_right(spellings(self.candidates()), &with_prologue(block), 4) {
                self.lack(&Vec::from_iter(blocks[index..].iter().map(|it| it.0)));
                break;
            }
        }
        if self.has(Feature::Procedure) {
            let late = with_prologue("proc p is x := x + 1; var z := 3; call p; x := x + z");
            self.adopt_accepted(self.candidates().toggling(Habit::VariablesFirst, 1), &late, 4, 0);
        }
    }

    /// Whoever takes a long name must take one that starts like a keyword, so those are not probed.
    pub(super) fn find_names(&mut self) {
        if !self.known.profile.names.is_empty() {
            return;
        }
        let mut kinds = vec![NameKind::Letter];
        if self.result("n12 := 7; x := n12").is_some() {
            kinds.push(NameKind::Numbered);
        }
        if self.result("zebra := 7; x := zebra").is_some() {
            kinds.extend([NameKind::Long, NameKind::KeywordLike]);
        }
        if kinds != NameKind::USUAL {
            self.known.profile.names = kinds;
        }
    }
}
