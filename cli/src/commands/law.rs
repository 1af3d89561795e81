use super::compare::{describe, one_line};
use crate::report::{Report, Status, count};
use crate::session::{Outcome, Session};
use amends_core::api::{Compare, Input, Language, Relation, Subject};
use amends_core::unstable::{Counterexample, Law, Tested};
use clap::value_parser;
use serde::Serialize;

/// Look for a counterexample to a law with process variables
#[derive(clap::Args)]
#[command(
    after_help = "A variable is a capital letter that is not defined. In cCSP, PP is a compensable one.
The status is 1 for a counterexample. Otherwise it is 3, since no number of instances proves a law.

Examples:
  amends law 'P |> Q' 'P'
  amends law 'a.(P + Q)' 'a.P + a.Q' --by prefixes
  amends law 'P | (new u) Q' '(new u)(P | Q)' --language webpi --where 'u not in P'"
)]
pub struct Arguments {
    /// The left side, as a term of cCSP, CCS, the π-calculus or webπ∞
    left: String,
    /// The right side
    right: String,
    /// The relation, as for compare [default: weak, and labelled in webπ∞]
    #[arg(long, value_name = "RELATION")]
    by: Option<Relation>,
    #[command(flatten)]
    search: Search,
}

/// Which instances of a law are tried.
#[derive(clap::Args)]
pub struct Search {
    /// The law's side conditions, such as 'x not in P, y not in Q'
    #[arg(long = "where", value_name = "CONDITIONS")]
    conditions: Option<String>,
    /// How many instances of the law to try [default: 1000]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(Law::MAX_INSTANCES)))]
    instances: Option<u32>,
}

#[derive(Serialize)]
struct Answer<'a> {
    /// Never true.
    holds: Option<bool>,
    language: Language,
    by: Relation,
    #[serde(flatten)]
    tested: &'a Tested,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let both = format!("{}\n{}", self.left, self.right);
        let language = session.language.unwrap_or_else(|| Language::detect(&both));
        session.remember(Input::Source, "left", &self.left);
        session.remember(Input::Second, "right", &self.right);
        let [left, right] =
            [self.left, self.right].map(|text| Subject::new(text, language).with_options(session.options));
        let by = self.by.unwrap_or(Relation::usual(language, language));
        self.search.test(session, Compare::new(left, right, by))
    }
}

impl Search {
    pub fn is_given(&self) -> bool {
        self.conditions.is_some() || self.instances.is_some()
    }

    pub fn test(self, session: &mut Session, compare: Compare) -> Outcome {
        let by = compare.by;
        let language = compare.left.language;
        let mut law = Law::new(compare, self.conditions.unwrap_or_default());
        law.instances = self.instances.unwrap_or(law.instances);
        session.remember(Input::Formula, "conditions", &law.conditions);
        let tested = session.ask(law)?;
        let (status, word) = match tested.counterexample {
            Some(_) => (Status::No, "no"),
            None => (Status::Unknown, "not refuted"),
        };
        let mut lines = vec![format!("{}: {}", status.paint(word), tested.verdict())];
        lines.extend(tested.counterexample.iter().flat_map(instance));
        let mut remarks = vec![format!("the law was read in {language}, and tested by {by}")];
        if tested.undecided > 0 {
            remarks.push(format!(
                "a limit left {} without a verdict",
                count(tested.undecided.into(), "other instance")
            ));
        }
        let holds = tested.counterexample.as_ref().map(|_| false);
        let answer = Answer { holds, language, by, tested: &tested };
        Ok(Report::new(status, &answer, lines.join("\n")).with_remarks(remarks))
    }
}

fn instance(Counterexample { instance, compared, .. }: &Counterexample) -> Vec<String> {
    let mut lines = vec![
        format!("  left   {}", one_line(&instance.left.text)),
        format!("  right  {}", one_line(&instance.right.text)),
        instance.by.verdict(false),
    ];
    lines.extend(describe(compared));
    lines
}
