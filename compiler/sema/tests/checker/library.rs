//! A compilation checks only the part of the library that it reaches, so all of it is checked here.

use collie_loader::Library;
use collie_sema::Options;

use crate::check_with;

#[test]
fn every_body_is_correct() {
    let imports: String =
        Library::embedded().module_names().map(|name| format!("using Collie.{name};\n")).collect();
    let checked = check_with(&imports, Options { whole_library: true, ..Options::default() });
    assert_eq!(checked.errors(), [""; 0]);
}
