//! The effects of calls, on modules written as text.

use collie_mir::analysis::CallGraph;
use collie_mir::effects::{Conduct, EffectAnalysis, Effects, Location};
use collie_mir::ir::{FunctionId, Module, Operation};
use collie_mir::text::parse;

const PROGRAM: &str = r#"
    record Base {first: reference, second: reference}
    global total: i64
    extern collie_sleep
    extern "C" visit(pointer)

    function set_first
    start(object: reference, value: reference):
        store Base.first object, value
        return

    function make -> (reference)
    start(value: reference):
        object = new Base
        store Base.first object, value
        return object

    function check
    start(fails: bool, object: reference):
        branch fails, fail, pass
    fail:
        call set_first object, object
        throw object
    pass:
        sum = load_global total
        return

    function recover
    start(fails: bool, object: reference):
        invoke check fails, object -> done, catch caught
    done:
        return
    caught(exception: reference):
        return

    function nap
    start(time: i64):
        call collie_sleep time
        return

    function call_c
    start(address: pointer):
        call visit address
        return
"#;

struct Subject {
    module: Module,
    analysis: EffectAnalysis,
}

impl Subject {
    fn new(more: &str) -> Subject {
        let module = parse(&format!("{PROGRAM}{more}")).unwrap();
        Subject { analysis: EffectAnalysis::new(&module, &CallGraph::new(&module)), module }
    }

    fn function(&self, name: &str) -> FunctionId {
        self.module.functions.iter().find(|(_, it)| it.name == name).unwrap().0
    }

    fn call(&self, name: &str) -> &Effects {
        self.analysis.of_call(self.function(name))
    }

    fn completed(&self, name: &str) -> Effects {
        self.analysis.of_completed(&self.module, Operation::Call(self.function(name))).into_owned()
    }

    /// The names of the slots that are written.
    fn slots(&self, effects: &Effects) -> Vec<&str> {
        let (id, layout) = self.module.layouts.iter().next().unwrap();
        let is_written = |index| {
            effects.writes.intersects(&self.analysis.locations([Location::Slot(id, index)]))
        };
        layout
            .slots
            .iter()
            .zip(0..)
            .filter(|&(_, index)| is_written(index))
            .map(|(slot, _)| &*slot.name)
            .collect()
    }
}

#[test]
fn a_store_writes_its_own_slot_unless_the_record_is_new() {
    let subject = Subject::new("");
    assert_eq!(subject.slots(subject.call("set_first")), ["first"]);
    assert_eq!(*subject.call("make"), Effects::default());
}

#[test]
fn what_comes_before_a_throw_has_not_happened_to_a_call_that_returns() {
    let subject = Subject::new("");
    assert_eq!(subject.slots(subject.call("check")), ["first"]);
    assert!(subject.call("check").conduct.may_throw);
    let completed = subject.completed("check");
    assert!(completed.writes.is_empty() && !completed.reads.is_empty());
}

#[test]
fn it_has_happened_if_the_exception_is_caught() {
    let subject = Subject::new("");
    assert_eq!(subject.slots(&subject.completed("recover")), ["first"]);
    assert_eq!(subject.call("recover").conduct, Conduct::default());
}

#[test]
fn waiting_and_calling_c_write_everything_once_other_code_can_run() {
    let alone = Subject::new("");
    assert!(alone.call("nap").conduct.may_wait && !alone.call("nap").conduct.may_reenter);
    assert!(alone.call("call_c").conduct.may_reenter && !alone.call("call_c").conduct.may_wait);
    let shared = Subject::new("function other trampoline\nstart:\n return\n");
    for name in ["nap", "call_c"] {
        assert!(alone.call(name).writes.is_empty());
        assert_eq!(shared.slots(shared.call(name)), ["first", "second"]);
    }
}
