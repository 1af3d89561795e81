//! The command line.

use crate::commands::Command;
use amends_core::api::{Language, Options, Style};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, value_parser};

const EXAMPLES: &str = "\
Examples:
  amends check order.bpel                 List the problems in a file
  amends encode order.bpel --to webpi     Print it in webπ∞
  amends agree order.bpel                 Check its three encodings against it
  amends traces order.bpel --partner-faults
                                          List what it can do when partners fail
  echo '[ a / u ; THROWW ]' | amends traces - --language ccsp

Exit status:
  0  yes, or done            2  the input cannot be used
  1  no                      3  a limit left the answer unknown

On a terminal, Ctrl-C pauses a long search, which can then be continued or stopped.";

/// Encode, run and check BPEL processes and the calculi of compensation
#[derive(Parser)]
#[command(name = "amends", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print JSON for a script
    #[arg(long, global = true)]
    pub json: bool,
    /// The input's language [default: by its extension, or else its text]
    #[arg(long, global = true, value_parser = language())]
    pub language: Option<Language>,
    /// The definition that runs [default: the bare term, or else the last definition]
    #[arg(long, global = true, value_name = "NAME")]
    pub process: Option<String>,
    /// Let every request to a partner fail too
    #[arg(long, global = true)]
    partner_faults: bool,
    /// The style of the webπ∞ encoding [default: full]
    #[arg(long, global = true, value_parser = named::<Style>(&["simple", "full", "printed"]))]
    style: Option<Style>,
    /// Use the webπ∞ encoding as its paper prints it; the same as --style printed
    #[arg(long, global = true, conflicts_with = "style")]
    printed: bool,
    /// Read this WSDL file too, beside those that a process imports
    #[arg(long, global = true, value_name = "FILE")]
    pub wsdl: Vec<std::path::PathBuf>,
    /// Run BPEL by the precise model: outcomes, open requests, and the data that the process decides
    #[arg(long, global = true)]
    precise: bool,
    /// The most rounds or instances of what has no bound of its own
    #[arg(long, global = true, value_name = "N", default_value_t = Options::default().bound)]
    bound: u32,
    /// The most states that one search may store
    #[arg(long, global = true, value_name = "N", default_value_t = Options::default().max_states,
        value_parser = value_parser!(u32).range(1..))]
    max_states: u32,
}

impl Common {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.partner_faults = self.partner_faults;
        options.printed = self.printed;
        options.precise = self.precise;
        options.bound = self.bound;
        options.max_states = self.max_states;
        self.style.map_or(options, |style| options.with_style(style))
    }
}

fn language() -> impl TypedValueParser<Value = Language> {
    one_of(Language::ALL.to_vec())
}

/// A language that something can be encoded in.
pub fn calculus() -> impl TypedValueParser<Value = Language> {
    let is_target =
        |target: &Language| Language::ALL.iter().any(|source| source.encodings().contains(target));
    one_of(Language::ALL.iter().copied().filter(is_target).collect())
}

fn one_of(languages: Vec<Language>) -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(languages.iter().map(|language| language.name())).try_map(|name| name.parse())
}

/// One of these values of an enum, by its name in JSON.
pub fn named<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: serde::de::DeserializeOwned + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names.iter().map(PossibleValue::new))
        .try_map(|name| serde_json::from_value(name.into()))
}
