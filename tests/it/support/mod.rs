//! A scratch folder in which to call `usrc`.

use std::path::{Path, PathBuf};

/// A path below the project's root.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Folder(tempfile::TempDir);

/// What a call did.
#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A folder that holds these `(name, text)` files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// Calls `usrc` with the words of `line`.
    pub fn usrc(&self, line: &str) -> Outcome {
        self.call(&line.split_whitespace().collect::<Vec<_>>(), "")
    }

    pub fn call(&self, arguments: &[&str], stdin: &str) -> Outcome {
        self.program(env!("CARGO_BIN_EXE_usrc"), arguments, stdin)
    }

    /// Copies a folder of the project in, under the same name.
    pub fn copy(&self, folder: &str) {
        for entry in std::fs::read_dir(project(folder)).unwrap() {
            let name = format!("{folder}/{}", entry.unwrap().file_name().to_str().unwrap());
            if project(&name).is_dir() {
                self.copy(&name);
            } else {
                self.write(&name, std::fs::read(project(&name)).unwrap());
            }
        }
    }

    /// Runs a shell script here, with `usrc` on its PATH.
    pub fn shell(&self, script: &str) -> Outcome {
        let binaries = Path::new(env!("CARGO_BIN_EXE_usrc")).parent().unwrap().to_str().unwrap();
        self.program("sh", &["-c", &format!("PATH=\"$0:$PATH\"\n{script}"), binaries], "")
    }

    /// Calls any program here, such as a peer's.
    pub fn program(&self, program: &str, arguments: &[&str], stdin: &str) -> Outcome {
        let output = assert_cmd::Command::new(program)
            .args(arguments)
            .current_dir(self.0.path())
            .write_stdin(stdin)
            .timeout(std::time::Duration::from_secs(300))
            .output()
            .unwrap_or_else(|error| panic!("cannot start {program}: {error}"));
        Outcome {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Outcome {
    /// Asserts success and gives stdout.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Asserts this exit status, and that stderr holds each of `parts`.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no `{part}` in:\n{}", self.stderr);
        }
        self
    }
}
