//! Reads the result that a program states in its comments.

use collie_diagnostics::Severity;

#[derive(Clone, Default)]
pub struct Expectation {
    /// Each line of standard output, with the line of the program that states it.
    pub output: Vec<(usize, String)>,
    /// Texts in standard error, of a program that ends with an uncaught exception or a fault.
    pub throws: Vec<String>,
    /// Texts in standard error, of a program that may end in any way.
    pub error_output: Vec<String>,
    pub diagnostics: Vec<Marked>,
    pub status: Option<i32>,
    pub arguments: Vec<String>,
    pub input: String,
    /// Further options of the compiler.
    pub flags: Vec<String>,
}

/// A diagnostic that is stated or reported.
#[derive(Clone, Debug)]
pub struct Marked {
    pub severity: Severity,
    pub line: usize,
    pub text: String,
}

impl Expectation {
    pub fn read(program: &str) -> Self {
        let mut expectation = Self::default();
        let split = |words| shlex::split(words).expect("quotes are closed");
        for (number, line) in (1..).zip(program.lines()) {
            if let Some(text) = comment(line, "// =>", " ") {
                expectation.output.push((number, text.into()));
            }
            for severity in [Severity::Error, Severity::Warning] {
                let text = comment(line, &format!("// {severity}"), ": ");
                let marked = text.map(|text| Marked { severity, line: number, text: text.into() });
                expectation.diagnostics.extend(marked);
            }
            let value = |name: &str| comment(line, &format!("// {name}:"), " ");
            expectation.throws.extend(value("throws").map(String::from));
            expectation.error_output.extend(value("stderr").map(String::from));
            expectation.input.extend(value("stdin").map(|line| format!("{line}\n")));
            expectation.arguments.extend(value("args").into_iter().flat_map(split));
            expectation.flags.extend(value("flags").into_iter().flat_map(split));
            if let Some(status) = value("status") {
                expectation.status = Some(status.parse().expect("the status is a number"));
            }
        }
        expectation
    }

    pub fn is_rejected(&self) -> bool {
        self.diagnostics.iter().any(|marked| marked.severity == Severity::Error)
    }
}

/// The text after a marker, which either ends the line or is followed by the separator.
fn comment<'a>(line: &'a str, marker: &str, separator: &str) -> Option<&'a str> {
    line.match_indices(marker).find_map(|(start, _)| {
        let rest = &line[start + marker.len()..];
        if rest.is_empty() { Some(rest) } else { rest.strip_prefix(separator) }
    })
}
