//! Long runs and large programs.

use crate::harness::entail;

#[test]
fn a_million_iterations_are_recorded() {
    let program = "var i : int; begin i := 0; while i < 1000000 do i := i + 1; write i end";
    assert_eq!(entail("run --lang pl0 -", program).exits(0), "1000000\n");
    assert!(
        entail("derive --evaluation --stats --lang pl0 -", program)
            .exits(0)
            .contains("WhileTrue 1000000\n")
    );
}

#[test]
fn a_recursion_100_000_deep_is_recorded() {
    let program = "var n : int;
        procedure down() = var own : int; begin own := n; if n = 0 then n := 0 else begin n := n - 1; call down(); n := own end end;
        begin n := 100000; call down(); write n end";
    assert_eq!(entail("run --lang pl0 -", program).exits(0), "100000\n");
    assert!(
        entail("derive --evaluation --verify --stats --lang pl0 -", program)
            .exits(0)
            .contains("Call 100001\n")
    );
}

#[test]
fn each_entry_of_a_chain_is_derived_once() {
    let chain: String = (0..50_000).map(|at| format!("c{at} = c{};\n", at + 1)).collect();
    let program = format!("const {chain} c50000 = 7; begin write c0 end");
    assert_eq!(entail("run --lang pl0 -", &program).exits(0), "7\n");
    assert!(
        entail("derive --typing --verify --stats --lang pl0 -", &program)
            .exits(0)
            .contains("EntryDecl 50001\n")
    );
}
