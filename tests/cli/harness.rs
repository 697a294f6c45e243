//! Running the binary.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_entail");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// Standard output, standard error and the exit code, as one text.
    pub fn seen(&self) -> String {
        let code = if self.code == 0 { String::new() } else { format!("[exit {}]\n", self.code) };
        format!("{}{}{code}", self.out, self.err)
    }

    /// Standard output, of a command that must end with `code`.
    #[track_caller]
    pub fn exits(self, code: i32) -> String {
        assert_eq!(self.code, code, "{:.2000}\n{:.2000}", self.out, self.err);
        self.out
    }

    /// Demands a short report that holds `words`.
    #[track_caller]
    pub fn complains(self, code: i32, words: &str) {
        assert!(self.err.contains(words) && self.err.len() < 20_000, "{:.2000}", self.err);
        self.exits(code);
    }
}

/// Where the system can, entail runs in 3 GiB of address space, so that a test sees it overrun.
/// `fuzz` is exempt, because it reserves some for each core.
fn cap_memory(command: &Command, child: &Child) {
    #[cfg(target_os = "linux")]
    if command.get_program() == BINARY && command.get_args().all(|word| word != "fuzz") {
        use rustix::process::{Pid, Resource, Rlimit, prlimit};
        let cap = Rlimit { current: Some(3 << 30), maximum: Some(3 << 30) };
        // It may have ended already.
        _ = prlimit(Some(Pid::from_child(child)), Resource::As, cap);
    }
    _ = (command, child);
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().expect("the command starts");
    cap_memory(command, &child);
    let mut stdin = child.stdin.take().expect("its input is piped");
    let output = std::thread::scope(|scope| {
        // The command need not read all of it.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().expect("the command ends")
    });
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    Ran {
        code: output.status.code().unwrap_or(-1),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn entail_in(folder: &Path, arguments: &str, input: &[u8]) -> Ran {
    let arguments = shlex::split(arguments).expect("the quotes are balanced");
    // `--against 'entail …'` finds this build.
    let known = std::env::var_os("PATH").unwrap_or_default();
    let own = Path::new(BINARY).with_file_name("");
    let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&known)))
        .expect("a search path");
    finish(Command::new(BINARY).current_dir(folder).env("PATH", path).args(arguments), input)
}

/// Runs `entail ARGUMENTS` at the root of the repository.
pub fn entail(arguments: &str, input: &str) -> Ran {
    entail_in(Path::new(ROOT), arguments, input.as_bytes())
}

/// A folder that is removed with this value.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// The path of a file in it, as one word of a command.
    pub fn quoted(&self, name: &str) -> String {
        let path = self.path().join(name);
        shlex::try_quote(&path.to_string_lossy()).expect("a path").into_owned()
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().expect("a file has a folder"))
            .expect("the folder is made");
        fs::write(path, contents).expect("the file is written");
    }

    pub fn read(&self, name: &str) -> String {
        read(self.path().join(name))
    }

    /// With a copy of a folder of the repository.
    pub fn with_copy_of(self, folder: &str) -> Self {
        files(folder).iter().for_each(|file| {
            self.write(file, fs::read(Path::new(ROOT).join(file)).expect("readable"))
        });
        self
    }

    pub fn entail(&self, arguments: &str) -> Ran {
        entail_in(self.path(), arguments, b"")
    }
}

pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(ROOT).join(&path))
        .unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

/// The files under a folder of the repository, from its root, in order.
pub fn files(folder: &str) -> Vec<String> {
    let (mut found, mut waiting) = (Vec::new(), vec![PathBuf::from(folder)]);
    while let Some(path) = waiting.pop() {
        match fs::read_dir(Path::new(ROOT).join(&path)) {
            Ok(entries) => {
                waiting.extend(entries.map(|entry| path.join(entry.expect("readable").file_name())))
            }
            Err(_) => found.push(path.to_string_lossy().replace('\\', "/")),
        }
    }
    found.sort();
    found
}

pub const LANGUAGES: [&str; 3] = ["pl0", "cmm", "cmm-book"];

/// An example program.
pub struct Example {
    pub path: String,
    pub language: &'static str,
    pub input: String,
}

impl Example {
    pub fn entail(&self, arguments: &str) -> Ran {
        entail(&format!("{arguments} --lang {} {}", self.language, self.path), &self.input)
    }
}

/// The programs of `language` in one folder of its suite.
pub fn examples(language: &'static str, folder: &str) -> Vec<Example> {
    let programs = files(&format!("programs/{language}/{folder}")).into_iter();
    let example = |path: String| {
        let input =
            fs::read_to_string(Path::new(ROOT).join(format!("{path}.input"))).unwrap_or_default();
        Example { path, language, input }
    };
    programs.filter(|path| path.ends_with(".pl0") || path.ends_with(".cc")).map(example).collect()
}
