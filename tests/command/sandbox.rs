//! A folder in which a test writes files and runs commands, with a cache of its own.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

pub const COLLIE: &str = env!("CARGO_BIN_EXE_collie");
/// The architecture that is not the host's.
pub const FOREIGN: &str = if cfg!(target_arch = "aarch64") { "x86_64" } else { "aarch64" };
/// What the sandbox's `app.collie` prints.
pub const APP_OUTPUT: &str = "1267650600228229401496703205376\n";

pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("app.collie", "print(2 ** 100);\n");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn write_script(&self, name: &str, text: &str) {
        self.write(name, text);
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs a line of shell, in which `collie` and `$COLLIE` are the compiler under test.
    pub fn run(&self, line: &str) -> Finished {
        let search_path = format!(
            "{}:{}",
            Path::new(COLLIE).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).timeout(Duration::from_secs(300));
        command
            .env("PATH", search_path)
            .env("COLLIE", COLLIE)
            .env("XDG_CACHE_HOME", self.path(".cache"));
        let finished = command.env("FOREIGN", FOREIGN).env_remove("MAKEFLAGS").output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Finished {
            status: finished.status.code(),
            output: text(&finished.stdout),
            errors: text(&finished.stderr),
        }
    }

    /// Whether a test can give files away.
    pub fn is_root(&self) -> bool {
        self.output("id -u") == "0\n"
    }

    /// The standard output of a line that has to succeed.
    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        let finished = self.run(line);
        assert_eq!(finished.status, Some(0), "{line}: {finished:#?}");
        finished.output
    }

    /// Requires a line to end with this status and one line of error that has these words.
    #[track_caller]
    pub fn refuses(&self, line: &str, status: i32, words: &str) {
        let finished = self.run(line);
        assert_eq!(
            (finished.status, finished.errors.lines().count()),
            (Some(status), 1),
            "{line}: {finished:#?}"
        );
        assert_contains(&finished.errors, words);
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
