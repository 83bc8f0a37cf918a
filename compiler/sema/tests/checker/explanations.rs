//! Every code of the checker has a page for `collie explain`, and the harness runs its examples.

#[test]
fn every_code_has_a_page() {
    let declarations =
        concat!(include_str!("../../src/codes.rs"), include_str!("../../src/flow/codes.rs"));
    let codes: Vec<&str> = declarations.split('"').skip(1).step_by(2).collect();
    assert!(codes.contains(&"E0301"));
    for code in codes {
        let page =
            collie_diagnostics::explain(code).unwrap_or_else(|| panic!("{code} has no page"));
        assert!(page.contains("\nWrong") && page.contains("\nRight"), "{code} lacks an example");
    }
}
