//! `entail grammar`

mod analysis;
mod conflicts;
mod evaluation;
mod formats;
mod messages;
mod random;
mod translation;
mod typed;

use serde_json::Value;

use crate::harness::{Ran, Scratch, read};

/// A grammar in a folder of its own.
struct Subject {
    folder: Scratch,
    name: String,
}

fn grammar(text: &str) -> Subject {
    file("g.grammar", text)
}

fn file(name: &str, text: &str) -> Subject {
    Subject { folder: Scratch::new().with(name, text), name: name.into() }
}

/// A file of `programs/grammars/`, whose ending can be left out.
fn example(name: &str) -> Subject {
    let name = if name.contains('.') { name.to_owned() } else { format!("{name}.grammar") };
    file(&name, &read(format!("programs/grammars/{name}")))
}

impl Subject {
    fn run(&self, command: &str) -> Ran {
        self.folder.entail(&format!("grammar {command} {}", self.name))
    }

    fn on(&self, command: &str, input: &str) -> Ran {
        self.folder.write("input", input);
        self.folder.entail(&format!("grammar {command} {} input", self.name))
    }

    fn eval(&self, input: &str) -> String {
        self.on("eval", input).exits(0)
    }

    /// Each diagnostic of `eval`, as `column: message`.
    fn errors(&self, flags: &str, input: &str) -> Vec<String> {
        let ran = self.on(&format!("eval --message-format json {flags}"), input);
        let each = |error: Value| {
            format!(
                "{}: {}",
                error["span"]["column"],
                error["message"].as_str().unwrap_or_default()
            )
        };
        ran.err
            .lines()
            .map(|line| each(serde_json::from_str(line).expect("one object a line")))
            .collect()
    }

    fn report(&self) -> Value {
        serde_json::from_str(&self.run("check --format json").out).expect("one object")
    }

    /// The grammar that `rewrite` gives, unless this one does not suit it.
    fn rewritten(&self, flags: &str) -> Option<Self> {
        let ran = self.run(&format!("rewrite {flags}"));
        (ran.code != 1).then(|| grammar(&ran.exits(0)))
    }
}
