//! Runs `pircheck` as a user would, in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{assert_has, root};

pub struct Desk(TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    /// A folder with a copy of `examples/`.
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.run(&format!("cp -R '{}' .", root().join("examples").display())).exits(0);
        desk
    }

    /// The same, with the files of one folder of `tests/cases/`.
    pub fn with_cases(folder: &str) -> Self {
        let (desk, cases) = (Self::new(), root().join("tests/cases").join(folder));
        desk.run(&format!("cp '{}'/* .", cases.display())).exits(0);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The name and text of each file in a folder.
    pub fn folder(&self, name: &str) -> Vec<(String, String)> {
        let names = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> =
            names.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names.into_iter().map(|file| (file.clone(), self.text(&format!("{name}/{file}")))).collect()
    }

    pub fn shell(&self, line: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_pircheck")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).env("PATH", path);
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        let output = self.shell(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{line}: {err}");
        Run { code: output.status.code().unwrap_or(-1), out, err }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    /// Checks the exit code, and that the output or the remarks have each of `parts`.
    #[track_caller]
    pub fn says(self, code: i32, parts: &[&str]) -> Self {
        assert_has(&format!("{}{}", self.out, self.err), parts);
        self.exits(code)
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
