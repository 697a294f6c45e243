//! Splitting a command into words.

/// The words of `command` by this system's rules, or `None` if a quote is left open.
pub fn split(command: &str) -> Option<Vec<String>> {
    if cfg!(windows) { split_as_windows(command) } else { shlex::split(command) }
}

/// The rules of Microsoft's C library: only `"` quotes, and `\` is special only before one.
fn split_as_windows(command: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut is_quoted = false;
    let mut characters = command.chars().peekable();
    while let Some(c) = characters.next() {
        if c.is_ascii_whitespace() && !is_quoted {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        // The first word is a path, which can hold no quote and so needs no escapes.
        let has_escapes = !words.is_empty();
        match c {
            '\\' if has_escapes => {
                let run = 1 + std::iter::from_fn(|| characters.next_if_eq(&'\\')).count();
                let precedes_quote = characters.peek() == Some(&'"');
                word.push_str(&"\\".repeat(if precedes_quote { run / 2 } else { run }));
                if precedes_quote && run % 2 == 1 {
                    word.extend(characters.next());
                }
            }
            '"' if has_escapes && is_quoted && characters.peek() == Some(&'"') => {
                word.extend(characters.next());
            }
            '"' => is_quoted = !is_quoted,
            _ => word.push(c),
        }
    }
    words.extend(word);
    (!is_quoted).then_some(words)
}

#[cfg(test)]
mod tests {
    use super::split_as_windows;

    #[test]
    fn windows_keeps_backslashes_and_single_quotes() {
        let commands: [(&str, &[&str]); 8] = [
            (r".\lab2.exe", &[r".\lab2.exe"]),
            (r#" "C:\My Files\java"  -cp ..\a;b "#, &[r"C:\My Files\java", "-cp", r"..\a;b"]),
            (r"\\host\o'neil\a.exe #1 \\b\", &[r"\\host\o'neil\a.exe", "#1", r"\\b\"]),
            (r#""C:\a b\"c.exe """#, &[r"C:\a b\c.exe", ""]),
            (r#"p a\"b a\\\"b"#, &["p", r#"a"b"#, r#"a\"b"#]),
            (r#"p "a b\\" c"#, &["p", r"a b\", "c"]),
            (r#"p "a ""b"" c""#, &["p", r#"a "b" c"#]),
            ("  ", &[]),
        ];
        for (command, words) in commands {
            assert_eq!(split_as_windows(command).expect(command), words);
        }
        assert_eq!(split_as_windows(r#"p "a\""#), None);
    }
}
