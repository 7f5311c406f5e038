//! A tree without the differences that brackets make.

use mentre_syntax::tree::Program;
use mentre_syntax::{Source, dump};

#[derive(Debug, PartialEq)]
pub struct Shape(String, Vec<Shape>);

pub fn of(program: &Program, text: &str) -> Shape {
    let listing = dump(program, &Source::new("", text));
    let mut lines = listing.lines().map(|line| line.split_once("| ").unwrap().1).peekable();
    read(&mut lines)
}

fn read<'l>(lines: &mut std::iter::Peekable<impl Iterator<Item = &'l str>>) -> Shape {
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let line = lines.next().unwrap();
    let mut children = Vec::new();
    while lines.peek().is_some_and(|next| indentation(next) > indentation(line)) {
        children.push(read(lines));
    }
    normal(line.trim_start(), children)
}

fn normal(label: &str, mut children: Vec<Shape>) -> Shape {
    let declares = |item: &Shape| ["var ", "fun ", "proc "].iter().any(|word| item.0.starts_with(word));
    match label {
        "block" if children.len() == 1 => children.remove(0),
        "sequence" | "items" => {
            let only_groups = |child: &Shape| child.0 == label && !child.1.iter().any(declares);
            let mut items: Vec<Shape> = children
                .into_iter()
                .flat_map(|child| if only_groups(&child) { child.1 } else { vec![child] })
                .collect();
            if items.len() == 1 && !declares(&items[0]) {
                items.remove(0)
            } else {
                Shape(label.into(), items)
            }
        }
        "chain" => {
            let first = children.remove(0);
            children
                .into_iter()
                .fold(first, |left, Shape(operator, mut right)| Shape(operator, vec![left, right.remove(0)]))
        }
        "if" => {
            let nothing = |shape: &Shape| shape.0 == "skip" || shape.0 == "items" && shape.1.is_empty();
            let otherwise = children.pop_if(|last| last.0 == "else").and_then(|mut last| last.1.pop());
            let nested =
                children.into_iter().rfold(otherwise.filter(|it| !nothing(it)), |otherwise, mut arm| {
                    arm.1.extend(otherwise);
                    Some(arm)
                });
            nested.unwrap()
        }
        _ => Shape(label.into(), children),
    }
}
