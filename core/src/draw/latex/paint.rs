//! How a shape looks, by the rules of `drawing.css`, so that TikZ draws what the page draws.

use crate::draw::svg::fixed_style;
use crate::model::Arrange;

/// The rules of the style sheet, from the weakest to the strongest.
pub struct Painter(Vec<Rule>);

struct Rule {
    /// The steps of its selector after `.drawing`, each a tag or classes after dots.
    steps: Vec<String>,
    declarations: Vec<(String, String)>,
}

/// The properties of one shape. A later one overrides an earlier one.
pub struct Paint<'a>(Vec<&'a (String, String)>);

impl Painter {
    pub fn new() -> Painter {
        let mut rules = Vec::new();
        for (selectors, block) in fixed_style().split('}').filter_map(|rule| rule.split_once('{')) {
            let declarations = block.split(';').filter_map(|declaration| declaration.split_once(':'));
            let declarations: Vec<_> =
                declarations.map(|(name, value)| (name.trim().into(), value.trim().into())).collect();
            for selector in selectors.split(',') {
                let steps = selector.split_whitespace().skip(1).map(String::from).collect();
                rules.push(Rule { steps, declarations: declarations.clone() });
            }
        }
        rules.arrange_by(Rule::specificity);
        Painter(rules)
    }

    /// A shape has a tag and classes, and lies in a part with classes of its own.
    pub fn paint(&self, part: &str, tag: &str, classes: &str) -> Paint<'_> {
        let inherited = self.0.iter().filter(|rule| match &rule.steps[..] {
            [] => true,
            [step] => selects(step, "g", part),
            _ => false,
        });
        let own = self.0.iter().filter(|rule| match &rule.steps[..] {
            [step] => selects(step, tag, classes),
            [outer, inner] => selects(outer, "g", part) && selects(inner, tag, classes),
            _ => false,
        });
        Paint(inherited.chain(own).flat_map(|rule| &rule.declarations).collect())
    }
}

impl Rule {
    fn specificity(&self) -> [usize; 2] {
        let classes = self.steps.iter().map(|step| step.matches('.').count()).sum();
        [classes, self.steps.iter().filter(|step| !step.starts_with('.')).count()]
    }
}

fn selects(step: &str, tag: &str, classes: &str) -> bool {
    let mut wanted = step.split('.');
    let has_tag = wanted.next().is_some_and(|wanted| wanted.is_empty() || wanted == tag);
    has_tag && wanted.all(|wanted| classes.split(' ').any(|class| class == wanted))
}

impl Paint<'_> {
    pub fn get(&self, property: &str) -> Option<&str> {
        self.0.iter().rfind(|(name, _)| name == property).map(|(_, value)| value.as_str())
    }

    /// The first number in the property, in pixels.
    pub fn length(&self, property: &str) -> Option<f32> {
        self.get(property)?.split(' ').next()?.trim_end_matches("px").parse().ok()
    }

    /// Six hexadecimal digits.
    pub fn colour(&self, property: &str) -> Option<String> {
        let digits = self.get(property)?.strip_prefix('#')?.to_ascii_uppercase();
        Some(if digits.len() == 3 { digits.chars().flat_map(|digit| [digit; 2]).collect() } else { digits })
    }
}
