//! The flags that several commands share, so that they mean the same in each.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use super::language_name::{LanguageName, LanguageParser, language_of_program, parse_program};
use crate::api::{Language, Options, Program};
use crate::console::{self, CommandResult, Console, format_from_extension};
use crate::grammar::show::TextLayout;
use crate::render::{Format, Style};
use crate::runtime::Ints;
use crate::source::wording::join_list;
use crate::source::{Source, decode, file};

/// Parses one of the names in `choices`.
pub fn one_of<T: Clone + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(move |given| {
        choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&given))
            .map(|(_, value)| value.clone())
            .ok_or("no such name")
    })
}

pub fn ensure_has_programs(console: &Console, language: Language) -> CommandResult {
    match language.declared().is_none_or(|declared| declared.has_programs()) {
        true => Ok(()),
        false => Err(console.usage_error(format!(
            "{language} has no `program` section, so it has no programs; try `entail prove`"
        ))),
    }
}

/// A format's name, or its file ending.
fn format() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(|&(_, name, endings)| {
        PossibleValue::new(name).aliases(endings.iter().filter(|&&ending| ending != name))
    });
    PossibleValuesParser::new(names).try_map(|given| {
        let is_meant = |(_, name, endings): &&(_, &str, &[&str])| {
            endings.iter().chain([name]).any(|word| word.eq_ignore_ascii_case(&given))
        };
        Format::ALL.iter().find(is_meant).map(|&(format, ..)| format).ok_or("no such format")
    })
}

pub fn ints() -> impl TypedValueParser<Value = Ints> {
    one_of(Ints::ALL.map(|ints| (ints.name(), ints)))
}

pub fn parse_count(text: &str) -> Result<u64, &'static str> {
    text.replace(['_', ','], "").parse().map_err(|_| "expected a whole number")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a number of seconds, more than 0")
}

pub fn parse_positive(text: &str) -> Result<usize, &'static str> {
    text.replace(['_', ','], "")
        .parse()
        .ok()
        .filter(|&number| number > 0)
        .ok_or("expected a whole number, 1 or more")
}

#[derive(Args, Clone, Copy, Default)]
pub struct LanguageFlags {
    /// The language or its `.rules` file, where the program's ending does not tell it
    #[arg(long, value_parser = LanguageParser, ignore_case = true)]
    pub lang: Option<LanguageName>,
    /// Unbounded integers, or the 32-bit wrap-around of Java
    #[arg(long, default_value = "exact", value_parser = ints())]
    pub ints: Ints,
    /// Whether a built-in language runs by its rule functions, or by the text of its rules
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    #[default]
    Functions,
    Rules,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Stop after this many statements, or rule applications in a language from a file
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub fuel: Option<u64>,
    /// Stop when this many calls are open [default: 250000], or premises in a language from a file [default: 1500000]
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    max_depth: Option<usize>,
}

pub fn read(console: &Console, file: &Path, limit: usize) -> CommandResult<Rc<Source>> {
    let source = match file == Path::new("-") {
        true => decode::read("standard input", io::stdin().lock(), limit)
            .map(|text| Source::new("<stdin>", text)),
        false => Source::read_at_most(file, limit),
    };
    source.map(Rc::new).map_err(|error| console.read_error(error))
}

impl LanguageFlags {
    pub fn options(&self, limit_flags: LimitFlags) -> Options {
        let default = Options::default();
        Options {
            ints: self.ints,
            fuel: limit_flags.fuel,
            max_depth: limit_flags.max_depth.unwrap_or(default.max_depth),
            ..default
        }
    }

    pub fn read(&self, console: &Console, file: &Path) -> CommandResult<(Language, Rc<Source>)> {
        let source = read(console, file, decode::SOURCE_LIMIT)?;
        Ok((self.language(console, Some(file), &source)?, source))
    }

    /// The language of `source`, which may come from `file`.
    pub fn language(
        &self,
        console: &Console,
        file: Option<&Path>,
        source: &Source,
    ) -> CommandResult<Language> {
        let language = self.find(console, file)?.ok_or_else(|| {
            let choices = Language::ALL.iter().map(|language| format!("`--lang {language}`"));
            let choices = Vec::from_iter(choices.chain(["`--lang FILE.rules`".into()]));
            let name = source.name();
            console.usage_error(format!(
                "cannot tell the language of {name}; give {}",
                join_list(&choices, "or")
            ))
        })?;
        ensure_has_programs(console, language).map(|()| language)
    }

    /// Refuses an `output` that is the rule file of `--lang`.
    pub fn ensure_is_not(&self, console: &Console, output: Option<&Path>) -> CommandResult {
        let path = self.lang.and_then(LanguageName::path);
        path.map_or(Ok(()), |path| ensure_output_is_not_input(console, path, output))
    }

    /// The language that `--lang` gives, or else the one that the ending of `file` means.
    pub fn find(&self, console: &Console, file: Option<&Path>) -> CommandResult<Option<Language>> {
        let language = match (self.lang, file) {
            (Some(name), _) => Some(name.load(console)?),
            (None, Some(file)) => language_of_program(console, file)?,
            (None, None) => None,
        };
        Ok(language.map(|language| self.with_engine(language)))
    }

    pub fn with_engine(&self, language: Language) -> Language {
        if self.engine == Engine::Rules { language.by_its_rules() } else { language }
    }

    pub fn load(&self, console: &Console, file: &Path, options: Options) -> CommandResult<Program> {
        let (language, source) = self.read(console, file)?;
        parse_program(language, &source, options)
            .map_err(|errors| console.report_errors(&source, &errors))
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Output")]
pub struct TextFlags {
    /// The most columns to use [default: the terminal's, or 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(40..=10_000))]
    width: Option<u16>,
    #[arg(from_global)]
    pub ascii: bool,
}

impl TextFlags {
    pub fn width(&self) -> usize {
        self.width.map_or_else(console::stdout_width, usize::from)
    }

    pub fn text_layout(&self) -> TextLayout {
        TextLayout { width: self.width(), ascii: self.ascii }
    }
}

/// For output that can be too long for a terminal.
#[derive(Args)]
pub struct FoldingFlags {
    /// Fold nothing, however large
    #[arg(long, help_heading = "Output")]
    pub all: bool,
    #[command(flatten)]
    pub text_flags: TextFlags,
}

impl FoldingFlags {
    pub fn max_lines(&self) -> usize {
        max_lines(self.all || !io::stdout().is_terminal())
    }
}

pub fn max_lines(shows_all: bool) -> usize {
    if shows_all { usize::MAX } else { 500 }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct RenderFlags {
    /// The format [default: tree, or by the ending of `-o FILE`]
    #[arg(long, ignore_case = true, value_parser = format())]
    format: Option<Format>,
    /// Write to this file, which is replaced only when the new one is whole
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write LaTeX or Typst to go into your own document
    #[arg(long)]
    fragment: bool,
    #[command(flatten)]
    text_flags: TextFlags,
}

/// Refuses to write over the file that is being read, or over the one on standard input.
pub fn ensure_output_is_not_input(
    console: &Console,
    input: &Path,
    output: Option<&Path>,
) -> CommandResult {
    let Some(output) = output.filter(|output| *output != Path::new("-")) else { return Ok(()) };
    match [input, Path::new("-")].iter().any(|input| file::would_destroy(output, input)) {
        true => Err(console
            .usage_error(format!("`-o` would overwrite {}, which is the input", output.display()))),
        false => Ok(()),
    }
}

impl RenderFlags {
    pub fn is_on_terminal(&self) -> bool {
        self.output.is_none() && io::stdout().is_terminal()
    }

    /// Like [`Self::style`], where `-o` names a folder, whose ending says nothing.
    pub fn style_in_folder(&self, console: &Console, default: Format) -> CommandResult<Style> {
        let format = self.format.or(Some(default));
        Self { format, output: self.output.clone(), ..*self }.style(console, default)
    }

    pub fn style(&self, console: &Console, default: Format) -> CommandResult<Style> {
        let by_ending = || {
            // Plain text is whatever the command prints by default.
            let format = self.output.as_deref().map_or(Ok(Format::Tree), format_from_extension)?;
            Ok::<_, String>(if format == Format::Tree { default } else { format })
        };
        let format = self
            .format
            .map_or_else(by_ending, Ok)
            .map_err(|error| console.usage_error(format!("{error}, or give `--format`")))?;
        if self.fragment && !matches!(format, Format::Latex | Format::Typst) {
            return Err(
                console.usage_error("`--fragment` goes with `--format latex` or `--format typst`")
            );
        }
        let width = if self.output.is_some() && self.text_flags.width.is_none() {
            Style::default().width
        } else {
            self.text_flags.width()
        };
        Ok(Style {
            format,
            width,
            fragment: self.fragment,
            ascii: self.text_flags.ascii,
            colour: console.has_colour(self.is_on_terminal()),
            ..Style::default()
        })
    }
}

/// `LINE` or `LINE:COLUMN`
pub fn line_and_column(text: &str) -> Result<(usize, Option<usize>), &'static str> {
    let (line, column) =
        text.split_once(':').map_or((text, None), |(line, column)| (line, Some(column)));
    let place =
        parse_positive(line).and_then(|line| Ok((line, column.map(parse_positive).transpose()?)));
    place.map_err(|_| "expected LINE or LINE:COLUMN, counted from 1")
}
