use crate::browser::Browser;
use crate::{AWKWARD, RACE, mentre};

fn page(name: &str, arguments: &[&str]) -> Browser {
    Browser::open(&mentre(&format!("{name}.html"), &[arguments, &["--format", "html"]].concat()))
}

#[test]
fn a_trace_steps_with_the_keys() {
    let program = "X := 1; while ¬(X == 0) do X := (X - 1)";
    let mut page = page("trace", &["trace", "--lang", "nat", "--set", "X=6", "-e", program]);
    assert_eq!([page.texts("#position"), page.texts(".program .redex")], [["0 / 15"], ["X := 1"]]);
    (0..7).for_each(|_| page.press("ArrowRight"));
    page.press("ArrowLeft");
    assert_eq!(
        [page.texts("#position"), page.texts(".program .redex"), page.texts(".state tr")],
        [["6 / 15"], ["X"], ["X1"]]
    );
    assert_eq!(page.texts(".step .rule"), ["a1", "a6", "c3", "c5"]);
    assert_eq!(page.texts("[aria-current] .index"), ["6"]);
    page.screenshot("trace.png");

    page.press("End");
    page.press("ArrowRight");
    assert_eq!(
        [page.texts("#position"), page.texts(".step p")],
        [["15 / 15"], ["The computation ends after 15 steps."]]
    );
    page.press("Home");
    page.click("#forward");
    assert_eq!([page.texts("#position"), page.texts(".state .changed")], [["1 / 15"], ["1"]]);
    page.click(".row:nth-of-type(4) .index");
    assert_eq!(page.texts("#position"), ["3 / 15"]);
}

#[test]
fn a_tree_folds() {
    let mut page = page("tree", &["derive", "examples/factorial.while", "--set", "x=4"]);
    page.screenshot("tree.png");
    let judgements = page.texts(".conclusion").len();
    page.click(".tree > .inference > button");
    assert_eq!(page.texts(".tree:first-of-type .conclusion").len(), 1);
    page.click(".tree > .inference > button");
    assert_eq!(page.texts(".conclusion").len(), judgements);
    let dangling = "[...document.links].filter(it => !document.getElementById(it.hash.slice(1))).length";
    assert_eq!(
        (page.evaluate("document.links.length > 9"), page.evaluate(dangling)),
        (true.into(), 0.into())
    );
}

#[test]
fn a_graph_is_drawn_and_marks_the_way_to_a_box() {
    let mut page = page("race", &["explore", "--with-natural", "-e", RACE]);
    assert_eq!(page.texts("main > .card tbody tr"), ["1done[x ↦ 1]yes", "2done[x ↦ 3]no", "3done[x ↦ 4]yes"]);
    page.click("summary");
    assert_eq!(page.texts("details td:last-child"), ["x ↦ 2", "x ↦ 4", "x ↦ 1"]);
    page.screenshot("outcomes.png");
    assert_eq!([".vertex", ".edge", ".final"].map(|selector| page.texts(selector).len()), [9, 8, 3]);
    page.click(".vertex[data-index='8']");
    assert_eq!([".vertex.on-path", ".edge.on-path"].map(|selector| page.texts(selector).len()), [4, 3]);
    page.screenshot("graph.png");
}

#[test]
fn boxes_hold_their_text_and_do_not_overlap() {
    let mut page =
        page("wait", &["explore", "-e", "(while go = 0 do skip; r := 1 / v) par (go := 1; v := 1)"]);
    let faults = "const boxes = [...document.querySelectorAll('.vertex rect')].map(it => it.getBoundingClientRect());
        const wholes = [...document.querySelectorAll('.vertex')].map(it => it.getBoundingClientRect());
        const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        boxes.filter((box, index) => wholes[index].width > box.width + 2 || boxes.some(other => meet(box, other))).length";
    assert_eq!((page.evaluate(faults), page.evaluate("boxes.length > 12")), (0.into(), true.into()));
    page.click(".final");
    page.screenshot("cycles.png");
}

#[test]
fn approximations_make_a_table() {
    let mut page = page("denote", &["denote", "examples/factorial.while", "--over", "x=0..4,y=1"]);
    assert_eq!(page.texts(".changed"), ["1", "2", "6", "24"].map(|y| format!("[x ↦ 1, y ↦ {y}]")));
    page.screenshot("denote.png");
}

#[test]
fn strings_stay_text() {
    let printed = r#"</script><b id=x>&amp; "$x_1^2$" \input{a} #%~ `ß 0"#;
    for (command, selector) in
        [("trace", ".output pre"), ("derive", "p code"), ("explore", "main > .card td code")]
    {
        let mut page = page(&format!("awkward-{command}"), &[command, "-e", AWKWARD]);
        page.press("End");
        assert_eq!(page.texts(selector), [printed]);
        assert_eq!(page.evaluate("document.querySelectorAll('#x, script').length"), 1);
    }
}

const BLOCK: &str = "begin var x := 7;\n  proc p is x := 0;\n  begin var x := 5;\n    call p\n  end\nend";

#[test]
fn a_trace_marks_its_line_and_names_point_at_locations() {
    let mut page = page("block", &["trace", "-e", BLOCK]);
    (0..3).for_each(|_| page.press("ArrowRight"));
    assert_eq!(page.texts("#source [aria-current]"), ["    call p"]);
    assert_eq!(page.texts(".pointers tr"), ["l17", "x →l25"]);
    page.press("ArrowRight");
    assert_eq!(page.texts("#source [aria-current]"), ["  proc p is x := 0;"]);
    assert_eq!(page.texts(".pointers tr"), ["x →l17", "l25"]);
    page.screenshot("block.png");
    page.press("End");
    assert_eq!([page.texts("#source [aria-current]"), page.texts(".pointers .changed")], [vec![], vec!["0"]]);
}

#[test]
fn a_tree_and_equations_show_the_line_and_the_locations_of_what_is_pointed_at() {
    for command in ["derive", "denote"] {
        let mut page = page(&format!("block-{command}"), &[command, "-e", BLOCK]);
        assert_eq!(page.texts("#source [aria-current]"), ["begin var x := 7;"]);
        page.click("[data-line='4']");
        assert_eq!(page.texts("#source [aria-current]"), ["    call p"]);
        assert_eq!(page.texts("#panel tr"), ["l17", "x →l25"]);
        assert_eq!(
            page.evaluate("[...document.links].every(it => document.getElementById(it.hash.slice(1)))"),
            true
        );
        page.screenshot(&format!("block-{command}.png"));
    }
}

#[test]
fn a_sheet_and_the_schemas_make_pages() {
    let mut sheet =
        page("sheet", &["trace", "--blank", "states,rules", "examples/factorial.while", "--set", "x=2"]);
    assert_eq!([".row", ".blank"].map(|selector| sheet.texts(selector).len()), [9, 16]);
    sheet.screenshot("sheet.png");
    let mut rules = page("rules", &["rules", "BLOCK", "CALL", "fix", "--scope", "static"]);
    assert_eq!(rules.texts(".schema .rule")[1..4], ["BLOCK", "BLOCK", "CALL"]);
    rules.screenshot("rules.png");
}
