//! Derivation trees, cut into named parts that each fit a page.

use std::collections::VecDeque;

use crate::PageFormat;
use crate::alphabet::Alphabet;
use crate::line::{Line, Token, TokenKind};
use crate::page::Focus;

/// This many spaces stand between two premises.
pub(crate) const GAP: usize = 3;

/// A judgement of a flat tree, in which premises come after their conclusions.
#[derive(Default)]
pub(crate) struct Inference {
    pub conclusion: Line,
    /// Absent for a side condition, which has no bar.
    pub rule: Option<&'static str>,
    pub premises: Vec<usize>,
    pub focus: Option<Focus>,
}

#[derive(Debug, Default)]
pub(crate) struct Tree {
    /// This is empty if the tree only holds premises side by side.
    pub conclusion: Line,
    pub rule: Option<&'static str>,
    pub premises: Vec<Tree>,
    pub focus: Option<Focus>,
    /// The columns of the whole, and of the lowest bar.
    pub width: usize,
    pub foot: usize,
    pub height: usize,
    /// The tree that this stands for, until that has been given its name.
    cut_off: Option<usize>,
}

impl Tree {
    /// This is for a format that measures trees itself.
    pub fn over(premise: Option<Self>, conclusion: Line, rule: Option<&'static str>) -> Self {
        Self { conclusion, rule, premises: Vec::from_iter(premise), ..Self::default() }
    }
}

pub(crate) struct Subtree {
    /// The whole has none.
    pub name: Option<Token>,
    pub tree: Tree,
}

/// The root's part comes first, and each other after the one that names it.
pub(crate) fn cut(inferences: Vec<Inference>, format: PageFormat) -> Vec<Subtree> {
    let mut cutter = Cutter::new(format, inferences.len());
    let mut trees: Vec<Tree> = std::iter::repeat_with(Tree::default).take(inferences.len()).collect();
    for (index, Inference { conclusion, rule, premises, focus }) in inferences.into_iter().enumerate().rev() {
        let premises = premises.into_iter().map(|premise| std::mem::take(&mut trees[premise])).collect();
        trees[index] = cutter.fit(Tree { conclusion, rule, premises, focus, ..Tree::default() });
    }
    let mut waiting = VecDeque::from([Subtree { name: None, tree: trees.swap_remove(0) }]);
    let mut parts = Vec::new();
    while let Some(mut part) = waiting.pop_front() {
        cutter.name_parts(&mut part.tree, parts.len(), &mut waiting);
        parts.push(part);
    }
    parts
}

/// One rule over its premises, which stand on top of each other if they do not fit side by side.
pub(crate) fn schema(premises: Vec<Line>, conclusion: Line, rule: &'static str, format: PageFormat) -> Tree {
    let cutter = Cutter::new(format, 0);
    let measured = |mut tree: Tree| {
        cutter.measure(&mut tree);
        tree
    };
    let row = premises.iter().map(|premise| measured(Tree::over(None, premise.clone(), None))).collect();
    let tree = measured(Tree { premises: row, ..Tree::over(None, conclusion, Some(rule)) });
    if tree.width <= cutter.width {
        return tree;
    }
    let narrower = Cutter { width: cutter.width - rule.len() - 1, ..Cutter::new(format, 0) };
    let stack = premises.into_iter().fold(None, |above, premise| {
        let mut tree = Tree::over(above, premise, None);
        narrower.measure(&mut tree);
        Some(tree)
    });
    measured(Tree::over(stack, tree.conclusion, Some(rule)))
}

struct Cutter {
    alphabet: Alphabet,
    width: usize,
    tallest: usize,
    name_width: usize,
    parts: Vec<Tree>,
}

impl Cutter {
    fn new(format: PageFormat, most_parts: usize) -> Self {
        let (alphabet, width, tallest) = (format.alphabet(), format.width(), format.tallest_tree());
        Self {
            alphabet,
            width,
            tallest,
            name_width: alphabet.width(&[part_name(most_parts)]),
            parts: Vec::new(),
        }
    }

    /// Cuts off the largest premises until the rest fit side by side.
    fn fit(&mut self, mut tree: Tree) -> Tree {
        let most_names = (self.width / 2 / (self.name_width + GAP)).max(2);
        while tree.premises.len() > most_names.max(3) {
            let mut premises = std::mem::take(&mut tree.premises).into_iter().peekable();
            while premises.peek().is_some() {
                let row = self
                    .fit(Tree { premises: premises.by_ref().take(most_names).collect(), ..Tree::default() });
                tree.premises.push(self.cut_off(row));
            }
        }
        loop {
            self.measure(&mut tree);
            let candidates = tree.premises.iter_mut().filter(|premise| premise.cut_off.is_none());
            let is_too_large = tree.height > self.tallest || tree.width > self.width;
            let victim = candidates.max_by_key(|premise| (premise.height, premise.width));
            let Some(victim) = victim.filter(|_| is_too_large) else { return tree };
            *victim = self.cut_off(std::mem::take(victim));
        }
    }

    fn cut_off(&mut self, tree: Tree) -> Tree {
        self.parts.push(tree);
        Tree {
            width: self.name_width,
            foot: self.name_width,
            height: 1,
            cut_off: Some(self.parts.len() - 1),
            ..Tree::default()
        }
    }

    /// A bar reaches from the first premise to the end of the last one's bar. A conclusion wraps if it must.
    fn measure(&self, tree: &mut Tree) {
        let above =
            tree.premises.iter().map(|premise| premise.width + GAP).sum::<usize>().saturating_sub(GAP);
        let overhang = tree.premises.last().map_or(0, |last| last.width - last.foot);
        let label = tree.rule.map_or(0, |rule| rule.len() + 1);
        tree.foot = (above - overhang).max(self.alphabet.width(&tree.conclusion.0).min(self.width - label));
        tree.width = above.max(tree.foot + label);
        tree.height = 1 + tree.premises.iter().map(|premise| premise.height).max().unwrap_or(0);
    }

    fn name_parts(&mut self, tree: &mut Tree, finished: usize, waiting: &mut VecDeque<Subtree>) {
        if let Some(index) = tree.cut_off.take() {
            let name = part_name(finished + waiting.len() + 1);
            tree.conclusion = name.clone().into();
            waiting.push_back(Subtree { name: Some(name), tree: std::mem::take(&mut self.parts[index]) });
        }
        tree.premises.iter_mut().for_each(|premise| self.name_parts(premise, finished, waiting));
    }
}

fn part_name(index: usize) -> Token {
    Token::new(TokenKind::Abbreviation(index), "T")
}
