//! The machine's page, and the pictures of `compile`.

use std::process::Command;

use crate::browser::Browser;
use crate::{AWKWARD, EXTENDED, mentre};

fn page(name: &str, arguments: &[&str]) -> Browser {
    Browser::open(&mentre(&format!("{name}.html"), &[arguments, &["--format", "html"]].concat()))
}

#[test]
fn the_machine_marks_its_line_and_its_instruction() {
    let mut page = page("machine", &["trace", "--machine", "examples/factorial.while", "--set", "x=3"]);
    (0..10).for_each(|_| page.press("ArrowRight"));
    assert_eq!(page.texts("#source [aria-current]"), ["while not x = 1 do (y := y * x; x := x - 1)"]);
    assert_eq!(
        [page.texts(".listing [aria-current] code"), page.texts(".operands .changed")],
        [["load x"], ["3"]]
    );
    assert_eq!([page.texts(".operands li"), page.texts(".variables tr")], [["1", "3"], ["x3", "y1"]]);
    page.screenshot("machine.png");
    page.press("End");
    assert_eq!(page.texts(".listing [aria-current] code"), ["halt"]);
    page.press("Home");
    assert_eq!(page.texts(".listing [aria-current], #source [aria-current]"), [""; 0]);
}

#[test]
fn the_text_of_a_program_stays_text() {
    for (name, words) in [
        ("machine", &["trace", "--machine"][..]),
        ("ast", &["compile", "--emit", "ast"]),
        ("cfg", &["compile", "--emit", "cfg"]),
    ] {
        let mut page = page(&format!("awkward-{name}"), &[words, &["-e", AWKWARD]].concat());
        assert!(
            page.texts("code, text").iter().any(|text| text.contains("</script><b id=x>&amp;")),
            "{name}"
        );
        assert_eq!(page.evaluate("document.querySelectorAll('#x').length"), 0);
    }
}

#[test]
fn boxes_hold_their_text_and_meet_no_other_box_or_arrow() {
    const FAULTS: &str = "[...document.querySelectorAll('.picture svg')].flatMap(svg => {
        const boxes = [...svg.querySelectorAll('.box rect')].map(it => it.getBoundingClientRect());
        const wholes = [...svg.querySelectorAll('.box')].map(it => it.getBoundingClientRect());
        const meet = (a, b) => a !== b && a.left + 1 < b.right && b.left + 1 < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
        const stretches = [...svg.querySelectorAll('.edge')].flatMap(edge => {
            const points = [...edge.points].map(it => it.matrixTransform(svg.getScreenCTM()));
            return points.slice(1).map((b, at) => new DOMRect(b.x, b.y, points[at].x - b.x, points[at].y - b.y));
        });
        return boxes.filter((box, index) => wholes[index].width > box.width + 2 || [...boxes, ...stretches].some(other => meet(box, other)));
    }).length";
    for program in ["quicksort.while", "search.small"] {
        for stage in ["ast", "cfg"] {
            let name = format!("{stage}-{program}");
            let mut page = page(&name, &["compile", &format!("examples/{program}"), "--emit", stage]);
            assert_eq!((page.evaluate(FAULTS), page.texts(".box").len() > 3), (0.into(), true), "{name}");
            page.screenshot(&format!("{name}.png"));
        }
    }
}

#[test]
fn graphviz_draws_the_tree_and_the_flow() {
    for stage in ["ast", "cfg"] {
        for (program, text) in [(AWKWARD, "&lt;/script&gt;&lt;b id=x&gt;&amp;amp;"), (EXTENDED, "999")] {
            let path = mentre(
                &format!("{stage}.dot"),
                &["compile", "--emit", stage, "--format", "dot", "-e", program],
            );
            let ended = Command::new("dot").arg("-Tsvg").arg(path).output().expect("Graphviz is installed");
            assert!(ended.status.success() && ended.stderr.is_empty(), "{ended:?}");
            assert!(String::from_utf8_lossy(&ended.stdout).contains(text), "{stage} of {program}");
        }
    }
}
