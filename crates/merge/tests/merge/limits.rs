//! Large and deep input. Quadratic work would keep these running for minutes.

use moxml_merge::{Kind, Merged};

use crate::{merged, text};

fn on_a_worker_stack(files: [String; 3]) -> Merged {
    let work = move || merged(Kind::Modelica, files.each_ref().map(String::as_str));
    std::thread::Builder::new().stack_size(16 << 20).spawn(work).unwrap().join().unwrap()
}

#[test]
fn a_long_chain() {
    let chain = " + x".repeat(99_000);
    let file = |a, b| format!("model M Real z; equation y = {a}{chain} \"{b}\"; end M;");
    assert_eq!(text(&on_a_worker_stack([file(0, 0), file(1, 0), file(0, 1)])), file(1, 1));
    assert_eq!(on_a_worker_stack([file(0, 0), file(1, 0), file(2, 0)]).conflicts.len(), 1);
}

#[test]
fn deep_modifiers() {
    let (open, close) = ("a(".repeat(490), ")".repeat(490));
    let file = |x, y| format!("model M R {open}x={x}, y={y}{close}; end M;");
    assert_eq!(text(&on_a_worker_stack([file(0, 0), file(1, 0), file(0, 1)])), file(1, 1));
}

#[test]
fn many_members_that_all_move_or_change() {
    let file = |is_reversed: bool, value: u32| {
        let order = (0..20_000).map(|n| if is_reversed { 19_999 - n } else { n });
        let components: String = order.clone().map(|n| format!("Real x{n}={value};\n")).collect();
        let equations: String = order.map(|n| format!("0 = x{n} + {value};\n")).collect();
        format!("model M\n{components}equation\n{equations}end M;\n")
    };
    let result = on_a_worker_stack([file(false, 0), file(true, 0), file(false, 1)]);
    assert!(text(&result) == file(true, 1));
    assert!(
        !on_a_worker_stack([file(false, 0), file(true, 2), file(false, 1)]).conflicts.is_empty()
    );
}
