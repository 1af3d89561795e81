//! Tests a law with process variables on small terms. That can refute it, and never proves it.

mod statement;
mod values;

use crate::api::engine::Context;
use crate::api::languages::small_terms::{SmallTerms, Sort};
use crate::api::{Compare, Compared, Input, Language, Rejection, Subject};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use statement::{Condition, Pattern, conditions, sort_of};
use values::{Domain, MAX_TERMS, Value, Values};

const MAX_VARIABLES: usize = 8;
/// How many of the law's own names its values use, beside two new ones.
const OWN_NAMES: usize = 3;
/// The most states in the comparison of one instance.
const MAX_STATES: u32 = 3000;
/// The search gives up after this many instances without a verdict, since each of those takes long.
const MAX_UNDECIDED: u32 = 20;
/// The largest value of a variable, in operators.
const MAX_SIZE: usize = 12;

/// Asks for a counterexample to a comparison whose sides have process variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Law {
    pub compare: Compare,
    /// Such as `x not in P`, with commas between them.
    pub conditions: String,
    /// How many instances to try.
    pub instances: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tested {
    pub variables: Vec<String>,
    /// How many instances were compared and found related.
    pub instances: u32,
    /// How many more a limit left without a verdict.
    pub undecided: u32,
    pub counterexample: Option<Counterexample>,
}

/// The first instance whose sides are not related.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counterexample {
    /// A term for each variable.
    pub values: Vec<String>,
    /// The law with those terms in it.
    pub instance: Compare,
    pub compared: Compared,
}

impl Law {
    pub const INSTANCES: u32 = 1000;
    pub const MAX_INSTANCES: u32 = MAX_TERMS as u32;

    pub fn new(compare: Compare, conditions: String) -> Law {
        Law { compare, conditions, instances: Law::INSTANCES }
    }

    /// Whether a law can be stated in the language.
    pub fn is_possible_in(language: Language) -> bool {
        language.small_terms().is_some()
    }

    /// The undefined letters that a law would read as variables.
    pub fn variables_of(compare: &Compare) -> Vec<String> {
        let Some(calculus) = compare.left.language.small_terms() else { return Vec::new() };
        let patterns = patterns(compare, calculus);
        let variables: IndexSet<&str> = patterns.iter().flat_map(Pattern::variables).collect();
        variables.into_iter().map(str::to_owned).collect()
    }

    /// A side of a law as a term that can be checked and run. Every other part keeps its place in the text.
    pub fn stand_in(side: Subject) -> Subject {
        let Some(calculus) = side.language.small_terms() else { return side };
        Subject { text: Pattern::new(&side.text, calculus).with_stand_ins(calculus), ..side }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Tested, Rejection> {
        let calculus = self.calculus()?;
        let patterns = patterns(&self.compare, calculus);
        let variables = self.variables()?;
        let conditions = conditions(&self.conditions, &variables)?;
        let names = names(&patterns);
        let domain = |variable: &String| domain(variable, calculus, &names, &conditions);
        let mut domains: Vec<Domain> = variables.iter().map(domain).collect();
        let mut tested = Tested { variables, ..Tested::default() };
        let mut left = self.instances.min(Law::MAX_INSTANCES) as usize;
        let mut refusal = None;
        for size in domains.len()..domains.len() + MAX_SIZE {
            for values in values::instances(&mut domains, size, left) {
                left -= 1;
                let instance = self.instance(&patterns, &tested.variables, &values);
                cx.meter.spend(200 * (instance.left.text.len() + instance.right.text.len())).await;
                match instance.clone().answer(cx).await {
                    // A value may not fit its place, as a message does not among the inputs of a choice.
                    Err(rejection) => refusal = refusal.or(Some(rejection)),
                    Ok(compared) => tested.record(&values, instance, compared),
                }
                if tested.counterexample.is_some() || tested.undecided == MAX_UNDECIDED {
                    return Ok(tested);
                }
            }
        }
        match refusal.filter(|_| tested.instances + tested.undecided == 0) {
            Some(refusal) => {
                Err(self.mistake(cx).unwrap_or_else(|| Rejection::because("law", no_instance(&refusal))))
            }
            None => Ok(tested),
        }
    }

    fn calculus(&self) -> Result<&'static SmallTerms, Rejection> {
        let [left, right] = [&self.compare.left, &self.compare.right].map(Subject::runs_in);
        let Some(calculus) = self.compare.left.language.small_terms().filter(|_| Law::is_possible_in(left))
        else {
            let known = Language::ALL.iter().filter(|&&language| Law::is_possible_in(language));
            let known: Vec<&str> = known.map(|language| language.title()).collect();
            let message = format!("A law is stated in one of {}, and this is {left}.", known.join(", "));
            return Err(Rejection::because("law", message));
        };
        if left != right {
            let message = format!("A law has one language, but its sides are in {left} and {right}.");
            return Err(Rejection::because("law", message));
        }
        Ok(calculus)
    }

    fn variables(&self) -> Result<Vec<String>, Rejection> {
        let variables = Law::variables_of(&self.compare);
        let message = match variables.len() {
            0 => "The law has no variable. A variable is a capital letter that is not defined, such as `P`."
                .into(),
            1..=MAX_VARIABLES => return Ok(variables),
            _ => format!("The law has more than the limit of {MAX_VARIABLES} variables."),
        };
        Err(Rejection::because("law", message))
    }

    fn instance(&self, patterns: &[Pattern; 2], variables: &[String], values: &[Value]) -> Compare {
        let value = |name: &str| variables.iter().zip(values).find(|(variable, _)| *variable == name);
        let mut instance = self.compare.clone();
        for (side, pattern) in [&mut instance.left, &mut instance.right].into_iter().zip(patterns) {
            side.text =
                pattern.filled(|name| value(name).map(|(_, value)| value.operand()).unwrap_or_default());
            side.options.max_states = side.options.max_states.min(MAX_STATES);
        }
        instance
    }

    /// What is wrong with a side whatever its variables are, at its place in the law's own text.
    fn mistake(&self, cx: &Context) -> Option<Rejection> {
        let wrong = |side: &Subject| cx.load(&Law::stand_in(side.clone())).err();
        wrong(&self.compare.left).or_else(|| Some(wrong(&self.compare.right)?.about(Input::Second)))
    }
}

fn no_instance(refusal: &Rejection) -> String {
    let why = refusal.diagnostics.iter().find(|problem| problem.severity == crate::api::Severity::Error);
    format!("No instance of the law can be compared: {}", why.map_or("", |problem| &problem.message))
}

impl Tested {
    fn record(&mut self, values: &[Value], instance: Compare, compared: Compared) {
        match compared.holds {
            Some(true) => self.instances += 1,
            None => self.undecided += 1,
            Some(false) => {
                let values = values.iter().map(|value| value.text.to_string()).collect();
                self.counterexample = Some(Counterexample { values, instance, compared });
            }
        }
    }

    /// The sentence that says what was found. It never says that the law holds.
    pub fn verdict(&self) -> String {
        let Some(Counterexample { values, .. }) = &self.counterexample else {
            let noun = if self.instances == 1 { "instance" } else { "instances" };
            return format!("No counterexample among {} {noun}.", self.instances);
        };
        let equations =
            self.variables.iter().zip(values).map(|(variable, value)| format!("`{variable} = {value}`"));
        format!("A counterexample is {}.", equations.collect::<Vec<_>>().join(", "))
    }
}

fn patterns<'a>(compare: &'a Compare, calculus: &SmallTerms) -> [Pattern<'a>; 2] {
    [&compare.left, &compare.right].map(|side| Pattern::new(&side.text, calculus))
}

/// Two names that the law does not have, and its own first few, with which a value can meet what is around it.
fn names([left, right]: &[Pattern; 2]) -> Vec<String> {
    let own: IndexSet<&str> = left.names.union(&right.names).copied().collect();
    let letters = ('a'..='z').map(String::from).chain((1..).map(|number| format!("a{number}")));
    let new = letters.filter(|letter| !own.contains(letter.as_str())).take(2);
    new.chain(own.iter().take(OWN_NAMES).map(|&name| name.to_owned())).collect()
}

fn domain(
    variable: &str,
    calculus: &'static SmallTerms,
    names: &[String],
    conditions: &[Condition],
) -> Domain {
    let is_barred = |name: &String| conditions.iter().any(|it| it.variable == variable && it.name == *name);
    let allowed = names.iter().filter(|name| !is_barred(name)).cloned().collect();
    Domain {
        sort: sort_of(variable, calculus).unwrap_or(Sort::Standard),
        values: Values::new(calculus, allowed),
    }
}
