//! Each kind of file gives the same result, however an editor saved it.

use crate::harness::{Scratch, entail, entail_in, read};

/// `text` in each form, after the form's name.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{crlf}").encode_utf16().flat_map(bytes).collect()
    };
    let mut forms = vec![
        ("a byte-order mark", format!("\u{feff}{text}").into_bytes()),
        ("UTF-16 LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16 BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16("", u16::to_le_bytes)),
        ("CRLF", crlf.clone().into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("no final newline", text.trim_end().into()),
        ("a final Ctrl-Z", format!("{crlf}\u{1a}").into_bytes()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into_bytes()),
    ];
    let latin: Result<Vec<u8>, _> = text.chars().map(u8::try_from).collect();
    forms.extend(latin.map(|bytes| ("Windows-1252", bytes)));
    forms
}

/// Demands that `command` shows the same for each form of the file `name`, and that this holds `words`.
#[track_caller]
pub fn is_read_in_every_form(folder: &Scratch, name: &str, text: &str, command: &str, words: &str) {
    folder.write(name, text);
    let clean = folder.entail(command).seen();
    assert!(clean.contains(words), "{clean}");
    for (form, bytes) in forms(text) {
        folder.write(name, bytes);
        assert_eq!(folder.entail(command).seen(), clean, "{name} with {form}");
    }
}

#[test]
fn programs_keep_their_lines_and_columns() {
    let folder = Scratch::new();
    let pl0 = "// Größe\nbegin\n\twrite 1;\n  write 2 / 0\nend\n";
    is_read_in_every_form(&folder, "p.pl0", pl0, "run p.pl0", "p.pl0:4:9");
    let c = "int main() {\n  printString(\"Grüße\");\n\t/* é */ 1 / 0;\n}\n";
    is_read_in_every_form(&folder, "p.cc", c, "run --lang cmm-book p.cc", "Grüße\n");
    is_read_in_every_form(&folder, "p.cc", c, "run --lang cmm-book p.cc", "p.cc:3:10");
}

#[test]
fn proofs_and_rule_books() {
    let folder = Scratch::new().with_copy_of("rules");
    let proof = "language cmm typing\n\n# Übung\n{} |- 1 > 0 : bool  by Greater\n\t{} |- 1 : int  by Integer\n\t{} |- 0 : int  by Boolean\n";
    is_read_in_every_form(&folder, "p.proof", proof, "verify p.proof", "p.proof:6:2");
    let book = "rules/cmm-typing.rules";
    is_read_in_every_form(
        &folder,
        book,
        &read(book),
        "verify --rules rules p.proof",
        "p.proof:6:2",
    );
}

#[test]
fn program_input_and_suites() {
    let (program, input) = ("int main() { printInt(readInt() - readInt()); }", "+50 \n\t8\n");
    let folder = Scratch::new().with("good/p.cc", program).with("good/p.cc.input", input);
    for (form, bytes) in forms(input) {
        assert_eq!(entail_in(folder.path(), "run good/p.cc", &bytes).seen(), "42\n", "{form}");
    }
    is_read_in_every_form(&folder, "good/p.cc.output", "42\n", "test .", "1 passed, 0 failed");
    is_read_in_every_form(&folder, "good/p.cc.input", input, "test .", "1 passed, 0 failed");
}

#[test]
fn a_piped_repl_session() {
    for (form, bytes) in forms("int x = 6;\nx * 7\n") {
        let shown = entail_in(Scratch::new().path(), "repl --lang cmm", &bytes).seen();
        assert!(shown.ends_with("42 : int\n"), "{form}: {shown}");
    }
}

#[test]
fn pasted_characters_are_named() {
    for (pasted, ascii) in [("−", "-"), ("≤", "<="), ("≥", ">="), ("≠", "!="), ("“", "\"")]
    {
        let help = format!("write `{ascii}`");
        entail("check --lang pl0 -", &format!("begin write 1 {pasted} 2 end")).complains(3, &help);
        entail("check --lang cmm -", &format!("int main() {{ 1 {pasted} 2; }}"))
            .complains(3, &help);
    }
    entail("check --lang pl0 -", "BEGIN write 1 END").complains(3, "write `begin`");
}
