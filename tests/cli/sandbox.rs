//! A scratch folder to run `moxml` in.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use expect_test::Expect;
use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

pub const MOXML: &str = env!("CARGO_BIN_EXE_moxml");
pub const MODEL: &str = "model A\n  Real x = 1; // one\nend A;\n";

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

/// Every file below `root` with its bytes, and every folder without.
pub fn contents(root: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let paths = WalkDir::new(root).min_depth(1).into_iter().map(|entry| entry.unwrap().into_path());
    paths.map(|path| (path.strip_prefix(root).unwrap().into(), fs::read(path).ok())).collect()
}

pub fn assert_same(first: &Path, second: &Path) {
    let (first, second) = (contents(first), contents(second));
    assert_eq!(Vec::from_iter(first.keys()), Vec::from_iter(second.keys()));
    let different: Vec<_> = first.keys().filter(|&name| first[name] != second[name]).collect();
    assert!(different.is_empty(), "these files differ: {different:?}");
}

/// Its folder `home` is the user's, for the programs that it runs.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The files below a folder, without the folders.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let files = contents(&self.path(folder)).into_iter().filter(|(_, bytes)| bytes.is_some());
        files.map(|(name, _)| name.to_str().unwrap().replace('\\', "/")).collect()
    }

    /// Runs `moxml` with arguments that have no spaces.
    pub fn run(&self, arguments: &str) -> Outcome {
        self.pipe(arguments, b"")
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Outcome {
        self.execute(Command::new(MOXML).args(arguments.split(' ')), input)
    }

    /// Runs a script in which `moxml` is the command under test.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Outcome {
        let script = format!("moxml() {{ \"$0\" \"$@\"; }}\n{script}");
        self.execute(Command::new("sh").args(["-c", &script, MOXML]), b"")
    }

    pub fn execute(&self, command: &mut Command, input: &[u8]) -> Outcome {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input).and_then(|()| stdin.rewind()).unwrap();
        // The libraries that are installed on this machine must not be found.
        if command.get_envs().all(|(name, _)| name != "MODELICAPATH") {
            command.env_remove("MODELICAPATH");
        }
        let output = command
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .envs(["HOME", "APPDATA"].map(|name| (name, self.path("home"))))
            .stdin(stdin)
            .output()
            .unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Outcome { code: output.status.code(), stdout: output.stdout, stderr }
    }
}

#[must_use]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    /// Returns standard output.
    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn fails_with(self, code: i32, message: &str) {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(message), "{}", self.stderr);
    }

    /// Standard output, with `/` in its paths.
    pub fn text(&self) -> String {
        str::from_utf8(&self.stdout).unwrap().replace(std::path::MAIN_SEPARATOR, "/")
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout).expect(&self.stderr)
    }

    /// The first line of each finding that `check` printed.
    #[track_caller]
    pub fn findings(&self) -> String {
        assert_eq!(self.stderr, "");
        self.text().split_inclusive('\n').filter(|line| !line.starts_with(' ')).collect()
    }

    /// Holds the exit code and both streams against a snapshot.
    pub fn is(self, expected: Expect) {
        let (code, stdout) = (self.code.unwrap(), String::from_utf8(self.stdout).unwrap());
        let stderr = self.stderr.replace(std::path::MAIN_SEPARATOR, "/");
        expected.assert_eq(&format!("exit {code}\n{stdout}{stderr}"));
    }
}
