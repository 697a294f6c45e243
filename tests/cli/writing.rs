//! No command loses a file: `-o` acts like the shell's `>`, but only once its output is whole.

use std::fs;

use crate::harness::{Scratch, read};

const PROGRAM: &str = "begin write 1 end";

#[test]
fn a_good_file_is_replaced_only_by_a_whole_one() {
    let folder =
        Scratch::new().with("out.tex", "good").with("p.pl0", "begin write").with("q.pl0", PROGRAM);
    folder.entail("derive p.pl0 -o out.tex").exits(3);
    assert_eq!(read(folder.path().join("out.tex")), "good");
    folder.entail("derive q.pl0 -o q.pl0 --format tree").complains(2, "which is the input");
    folder.entail("derive q.pl0 -o nowhere/out.tex").complains(2, "no such file or folder");
    folder.entail("derive q.pl0 -o out.pdf").complains(2, "pdflatex");
    folder.entail("derive q.pl0 -o out.tex").exits(0);
    assert!(read(folder.path().join("out.tex")).ends_with("\\end{document}\n"));
    assert_eq!(fs::read_dir(folder.path()).expect("a folder").count(), 3);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File, Permissions};
    use std::io::{BufRead, BufReader, Write};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Child, Command, Stdio};

    use rustix::process::{Pid, Signal, geteuid, kill_process};

    use super::PROGRAM;
    use crate::harness::{BINARY, Scratch, finish, read};

    fn command(folder: &Scratch, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(folder.path()).args(arguments.split(' ')).stdin(Stdio::null());
        command
    }

    fn signal(child: &Child, signal: Signal) {
        kill_process(Pid::from_child(child), signal).expect("the command is running");
    }

    #[test]
    fn links_stay_links() {
        let folder = Scratch::new().with("p.pl0", PROGRAM).with("first.txt", "old ".repeat(9000));
        let path = |name: &str| folder.path().join(name);
        fs::hard_link(path("first.txt"), path("second.txt")).expect("a link");
        fs::hard_link(path("p.pl0"), path("alias.txt")).expect("a link");
        symlink("later.txt", path("dangling.txt")).expect("a link");
        let rule = folder.entail("rules pl0 Write").exits(0);
        for (link, target) in [("second.txt", "first.txt"), ("dangling.txt", "later.txt")] {
            folder.entail(&format!("rules pl0 Write -o {link}")).exits(0);
            assert_eq!(read(path(target)), rule);
        }
        assert!(path("dangling.txt").is_symlink());
        folder.entail("derive p.pl0 -o alias.txt").complains(2, "which is the input");
    }

    #[test]
    fn permissions_count_as_for_the_shell() {
        let folder = Scratch::new().with("locked.txt", "old").with("shut/open.txt", "old");
        let allow = |name: &str, mode| {
            fs::set_permissions(folder.path().join(name), Permissions::from_mode(mode))
                .expect("a file")
        };
        fs::copy(BINARY, folder.path().join("entail")).expect("a copy");
        for (name, mode) in
            [("", 0o777), ("locked.txt", 0o444), ("shut/open.txt", 0o666), ("shut", 0o555)]
        {
            allow(name, mode);
        }
        let write = |file: &str| {
            let mut command = Command::new(folder.path().join("entail"));
            command.current_dir(folder.path()).args(["rules", "pl0", "Write", "-o", file]);
            // The superuser may write anything.
            if geteuid().is_root() {
                command.uid(65534);
            }
            finish(&mut command, b"")
        };
        write("locked.txt").complains(2, "permission denied");
        assert_eq!(read(folder.path().join("locked.txt")), "old");
        write("shut/open.txt").exits(0);
        let open = folder.path().join("shut/open.txt");
        assert!(
            read(&open).contains("Write")
                && open.metadata().expect("a file").mode() & 0o777 == 0o666
        );
        allow("shut", 0o755);
    }

    #[test]
    fn standard_output_is_appended_to() {
        let folder = Scratch::new();
        let mut log = File::create(folder.path().join("log")).expect("a file");
        for name in ["/dev/stdout", "/dev/fd/1"] {
            writeln!(log, "before").expect("writable");
            let mut rules = command(&folder, &format!("rules pl0 Write -o {name}"));
            assert!(
                rules.stdout(log.try_clone().expect("a handle")).status().expect("runs").success()
            );
        }
        let rule = folder.entail("rules pl0 Write").exits(0);
        assert_eq!(read(folder.path().join("log")), format!("before\n{rule}").repeat(2));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_an_unwritable_file() {
        let folder = Scratch::new().with("p.pl0", PROGRAM);
        for arguments in ["run p.pl0", "derive p.pl0"] {
            let full = File::create("/dev/full").expect("the device");
            let ran = command(&folder, arguments).stdout(full).output().expect("runs");
            assert_eq!(ran.status.code(), Some(2), "{arguments}");
        }
    }

    #[test]
    fn ctrl_c_leaves_the_old_file() {
        let endless = "int main() { string s = readString(); while (true) { s; } }";
        let folder = Scratch::new().with("p.cc", endless).with("old.proof", "old");
        let mut derive = command(&folder, "derive --lang cmm-book p.cc -o old.proof");
        let mut child = derive.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().expect("starts");
        // This is more than a pipe holds, so the run has begun when it is written.
        let word = "w".repeat(1 << 20) + "\n";
        child.stdin.take().expect("piped").write_all(word.as_bytes()).expect("it reads");
        signal(&child, Signal::INT);
        assert_eq!(child.wait().expect("it ends").code(), Some(6));
        assert_eq!(read(folder.path().join("old.proof")), "old");
    }

    #[test]
    fn a_signal_during_the_output_leaves_no_draft() {
        let program = "int main() { int i = 0; while (i < 500000) i++; }";
        let folder = Scratch::new().with("p.cc", program).with("old.proof", "old");
        let files = || fs::read_dir(folder.path()).expect("a folder").count();
        for sent in [Signal::INT, Signal::TERM] {
            let mut child = command(&folder, "derive p.cc -o old.proof").spawn().expect("starts");
            while files() == 2 && child.try_wait().expect("a status").is_none() {
                std::thread::yield_now();
            }
            signal(&child, sent);
            let status = child.wait().expect("it ends");
            assert!(status.code() == Some(6) || status.signal() == Some(Signal::TERM.as_raw()));
            assert_eq!((files(), read(folder.path().join("old.proof")).as_str()), (2, "old"));
        }
    }

    #[test]
    fn ctrl_c_has_one_exit_code() {
        let folder = Scratch::new().with("p.pl0", "var n : int; begin write 1; read n end");
        let mut run = command(&folder, "run p.pl0");
        let mut child = run.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("starts");
        let (_input, output) = (child.stdin.take(), child.stdout.take().expect("piped"));
        BufReader::new(output).read_line(&mut String::new()).expect("it writes");
        signal(&child, Signal::INT);
        assert_eq!(child.wait().expect("it ends").code(), Some(6));
    }
}
